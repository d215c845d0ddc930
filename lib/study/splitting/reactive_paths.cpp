#include "study/splitting/reactive_paths.hpp"

#include <algorithm>

#include "diagnostics/run_monitor.hpp"
#include "files/directory.hpp"
#include "files/layout.hpp"
#include "files/status.hpp"
#include "study/splitting/rate_settings.hpp"

namespace binodal::splitting {
namespace {

namespace fs = std::filesystem;

std::vector<const Path*> chosen(const std::vector<Path>& paths, Count count) {
  std::map<Count, Count> seen;
  std::vector<std::pair<Count, const Path*>> ranked;
  ranked.reserve(paths.size());
  for (const Path& path : paths) ranked.emplace_back(seen[path.ancestor]++, &path);
  std::ranges::sort(ranked);
  std::vector<const Path*> first;
  for (const auto& [rank, path] : ranked) {
    if (std::ssize(first) < count) first.push_back(path);
  }
  return first;
}

/// A path's snapshots and its progress, with steps and times from its core.
class PathFiles {
 public:
  PathFiles(const fs::path& root, const Setup& setup)
      : directory_(root, RunDirectory::Use::kOverwrite, setup.model.grid().comm),
        snapshots_(root, setup.model.grid(), setup.snapshot_content, -1),
        progress_(directory_.series("progress", {"progress"})),
        first_(setup.solver.clock()) {}

  void note(const Clock& clock, double progress) {
    progress_.append(since_first(clock), std::array{progress});
  }
  void take_snapshot(Solver& solver) {
    const Clock clock = since_first(solver.clock());
    if (!snapshots_.has(clock.step)) snapshots_.write(clock, solver.fields());
  }
  void close() {
    snapshots_.list();
    directory_.flush();
  }

 private:
  [[nodiscard]] Clock since_first(const Clock& clock) const {
    return {clock.step - first_.step, clock.time - first_.time, clock.dt};
  }

  RunDirectory directory_;
  Snapshots snapshots_;
  TimeSeries& progress_;
  Clock first_;
};

/// Without a directory, it only looks out.
Warnings replay(const Path& path, double basin, Propagator& propagator, const fs::path& core,
                const std::optional<fs::path>& directory) {
  Setup& setup = propagator.setup();
  const Plan& plan = propagator.plan();
  const double steps =
      static_cast<double>(plan.approach + plan.window) + path.outcome.duration / plan.dt;
  const auto looks_apart =
      static_cast<Count>(std::ceil(steps / static_cast<double>(plan.stride * kSnapshotsAPath)));
  const State start(core, setup);
  start.put_into(setup.solver);
  RunMonitor monitor(setup.model, setup.solver);
  std::optional<PathFiles> files;
  if (directory) files.emplace(*directory, setup);

  const auto look_closely = [&] {
    static_cast<void>(monitor.check());
    if (files) files->take_snapshot(setup.solver);
  };
  Count looks = 0;
  propagator.follow(start, path.noise, basin, INFINITY, [&](double progress) {
    if (files) files->note(setup.solver.clock(), progress);
    if (looks++ % looks_apart == 0) look_closely();
  });
  look_closely();
  if (files) files->close();
  Warnings warnings = monitor.warnings();
  if (!propagator.event_lasts(path.noise)) {
    warnings["passing_event"] =
        "the event did not last, so this is the rate of a fluctuation and not of nucleation. The "
        "stop radius must lie above the critical radius, and below that at which a nucleus comes "
        "to rest in this box; `binodal barrier` shows whether there is any such";
  }
  return warnings;
}

}  // namespace

Warnings write_reactive_paths(const Population& population, Propagator& propagator, Stages& stages,
                              const fs::path& root, MPI_Comm world) {
  constexpr Count kLeastWatched = 8;
  const Count kept = propagator.setup().settings[kKeep];
  const auto paths = chosen(population.paths(), std::max(kept, kLeastWatched));
  MPI_Comm team = propagator.setup().model.grid().comm;
  const auto notes_of = [&](Count number) {
    return root / layout::kSplitting / ("path_" + std::to_string(number));
  };
  stages.last(std::ssize(paths), [&](Count number) {
    std::optional<fs::path> directory;
    if (number < kept) directory = root / layout::kPaths / layout::path(number);
    const Warnings warnings = replay(*paths[number], population.basin(), propagator,
                                     stages.state(paths[number]->core), directory);
    on_first_rank(team, [&] {
      fs::create_directories(notes_of(number));
      write_status(notes_of(number), {.warnings = warnings});
    });
    return Stages::Numbers();
  });
  Warnings warnings;
  on_first_rank(world, [&] {
    for (Count number = 0; number < std::ssize(paths); ++number) {
      for (const auto& [kind, text] : read_status(notes_of(number)).value_or(Status{}).warnings) {
        warnings.emplace(kind, "on a reactive path, " + text);
      }
      fs::remove_all(notes_of(number));
    }
    if (warnings.contains("interface_at_opening")) {
      warnings["interface_at_opening"] +=
          ". An open side halves a barrier, as a neutral wall does, so this may be the rate on the "
          "opening. For that in the bulk, take a periodic box";
    }
  });
  return warnings;
}

}  // namespace binodal::splitting

#include "study/ensemble.hpp"

#include <exception>

#include "files/layout.hpp"
#include "run/assessment.hpp"
#include "run/change_log.hpp"
#include "run/resumption.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"
#include "study/dispatcher.hpp"
#include "study/ensemble_statistics.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using namespace run_settings;

class Ensemble {
 public:
  Ensemble(Settings settings, bool resumes, MPI_Comm world)
      : settings_(std::move(settings)),
        use_(use_of_directory(settings_, resumes)),
        world_(world),
        dispatcher_(settings_[kMembers], settings_[kMemberRanks], world),
        team_(dispatcher_.team()),
        console_(world),
        plan_{settings_[kDirectory], settings_.get<Count>("noise.seed"), settings_[kMembers]} {}

  void run() {
    open();
    const Dispatcher::Outcome outcome = dispatcher_.run(
        plan_.root, plan_.members, [&](Count number) { return member(plan_.first_seed + number); });
    plan_.has_work_left = outcome.has_work_left;
    std::exception_ptr failure = outcome.failure;
    try {
      write_statistics(plan_, *directory_, console_, world_);
    } catch (const Error&) {
      if (!failure) failure = std::current_exception();
    }
    collectively(world_, [&] {
      if (failure) std::rethrow_exception(failure);
    });
  }

 private:
  void open() {
    static_cast<void>(member(plan_.first_seed + plan_.members - 1));  // is the seed in range?
    RunDirectory::check(plan_.root, use_, world_);
    const bool resumes = use_ == RunDirectory::Use::kResume;
    bool has_new_physics = !resumes;
    bool has_new_settings = !resumes;
    std::string saved;
    if (resumes) {
      directory_ = std::make_unique<RunDirectory>(plan_.root, use_, world_);
      saved = saved_settings(plan_.root, world_);
      for (const SettingChange& change : allowed_changes(saved, settings_)) {
        has_new_settings = true;
        has_new_physics |= !change.passive;
        if (change.name != "noise.seed") continue;
        settings_.refuse(change.name,
                         "an ensemble keeps its seeds; raise ensemble.members for more");
      }
      keep_computed(saved, settings_);
    }
    // Each team tries the settings, so that a mistake is reported once and leaves nothing behind.
    std::optional<Setup> trial;
    by_teams(world_, team_, [&] {
      try_settings(trial.emplace(settings_, team_, dispatcher_.memory()), has_new_settings,
                   has_new_physics);
    });
    if (!resumes) directory_ = std::make_unique<RunDirectory>(plan_.root, use_, world_);
    by_teams(world_, team_, [&] {
      if (trial && rank_in(world_) == rank_in(team_)) {  // the first team
        if (resumes) {
          log_ensemble_changes(allowed_changes(saved, trial->model), plan_.root, console_, team_);
        }
        write_description(plan_.root, trial->model);
      }
    });
    on_first_rank(world_, [&] {
      write_status(plan_.root, {});
      fs::create_directories(plan_.root / layout::kMembers);
    });
    console_.say("An ensemble of " + std::to_string(plan_.members) + " members, writing to " +
                 plan_.root.string());
  }

  void try_settings(Setup& trial, bool has_new_settings, bool has_new_physics) {
    const Grid& grid = trial.model.grid();
    plan_.volume = grid.cell_volume() * static_cast<double>(grid.fluid_count());
    plan_.fixed_step = settings_.find<double>("time.dt").has_value();
    plan_.event_stride = trial.observers.event_stride();
    trial.refuse_endless();
    if (!has_new_settings) return;
    const Checkpoints first(plan_.directory_of(plan_.first_seed), team_);
    const bool resumes = use_ == RunDirectory::Use::kResume;
    if (const auto checkpoint = resumes ? first.open(Checkpoints::Which::kLatest) : std::nullopt) {
      trial.restore(*checkpoint);
    } else {
      trial.start();
    }
    const Assessment assessment(trial);
    if (has_new_physics) assessment.refuse_unstable_step();
    for (const std::string& warning : assessment.warnings()) console_.warn(warning);
    if (trial.solver.clock().step == 0) {  // later, each member speaks for itself
      for (const std::string& warning : Lookout(trial.model, trial.solver).start())
        console_.warn(warning);
    }
    if (settings_.get<double>("noise.amplitude") == 0 && plan_.members > 1) {
      console_.warn("without noise, the members of an ensemble do not differ");
    }
  }

  [[nodiscard]] Dispatcher::Job member(Count seed) const {
    Settings settings = settings_;
    settings.assign("noise.seed", std::to_string(seed));
    settings.assign(kMembers.name(), "default");
    settings.assign(kMemberRanks.name(), "default");
    settings.set(kDirectory, plan_.directory_of(seed));
    return {settings, "seed " + std::to_string(seed) + ": "};
  }

  Settings settings_;
  RunDirectory::Use use_;
  MPI_Comm world_;
  Dispatcher dispatcher_;
  MPI_Comm team_;
  Console console_;
  EnsemblePlan plan_;
  std::unique_ptr<RunDirectory> directory_;
};

}  // namespace

void run_ensemble(Settings settings, bool resumes, MPI_Comm world) {
  const SignalGuard guard;
  Ensemble(std::move(settings), resumes, world).run();
}

}  // namespace binodal

#include "study/sweep.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "base/petsc.hpp"
#include "base/reduce.hpp"
#include "base/text.hpp"
#include "run/change_log.hpp"
#include "run/resumption.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"
#include "study/large_grid.hpp"
#include "study/point_table.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using namespace run_settings;
using Use = RunDirectory::Use;

/// The lines of all ranks, in their order, on rank 0.
std::vector<std::string> gather_lines(const std::vector<std::string>& own, MPI_Comm comm) {
  std::string text;
  for (const std::string& line : own) text += line + '\0';
  const auto size = static_cast<int>(text.size());
  std::vector<int> sizes(size_of(comm));
  check_mpi(MPI_Gather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, comm));
  std::vector<int> starts(sizes.size());
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(starts.back() + sizes.back(), '\0');
  check_mpi(MPI_Gatherv(text.data(), size, MPI_CHAR, all.data(), sizes.data(), starts.data(),
                        MPI_CHAR, 0, comm));
  std::vector<std::string> lines;
  std::istringstream stream(all);
  for (std::string line; std::getline(stream, line, '\0');) lines.push_back(line);
  return lines;
}

/// They would overrule grid.cells behind the back of the table.
void refuse_petsc_grid() {
  for (const char* name : {"-da_grid_x", "-da_grid_y", "-da_grid_z"}) {
    PetscBool given = PETSC_FALSE;
    check_petsc(PetscOptionsHasName(nullptr, nullptr, name, &given));
    if (given == PETSC_TRUE) throw InputError("a sweep takes grid.cells, not " + std::string(name));
  }
}

/// Gives `settings` the points of the saved sweep too, and returns what else has changed.
std::vector<SettingChange> continue_from(const std::string& saved, Settings& settings) {
  const Settings earlier = parse_saved(saved);
  const std::vector<std::string> names = swept_names(settings);
  if (swept_names(earlier).empty()) {
    throw InputError("resume cannot turn a run into a sweep. Start one in another directory");
  }
  for (const std::string& name : swept_names(earlier)) {
    if (std::ranges::count(names, name) > 0) continue;
    throw InputError(name + " is swept, and its points stay. For more, give --" + sweep_key(name));
  }
  keep_points(earlier, settings);
  std::vector<SettingChange> found = changes(earlier, settings);
  std::erase_if(found, [&](const SettingChange& change) {
    return change.name == kDirectory.name() || std::ranges::count(names, change.name) > 0;
  });
  return found;
}

class Sweep {
 public:
  Sweep(Settings settings, bool resumes, MPI_Comm world)
      : settings_(std::move(settings)),
        use_(use_of_directory(settings_, resumes)),
        root_(settings_[kDirectory]),
        world_(world),
        console_(world) {
    refuse_petsc_grid();
    if (resumes) {
      directory_.emplace(root_, use_, world_);
      changes_ = continue_from(saved_settings(root_, world_), settings_);
    }
    points_ = points_in(settings_, resumes, console_, world_);
    for (const Point& point : points_) first_jobs_.push_back(first_jobs_.back() + point.jobs());
    dispatcher_.emplace(first_jobs_.back(), settings_[kMemberRanks], world_);
    const auto [begin, end] = dispatcher_->part_of(std::ssize(points_));
    own_ = std::span(points_).subspan(begin, end - begin);
  }

  CheckedSweep check() {
    std::vector<double> cell_steps(points_.size());
    MPI_Comm team = dispatcher_->team();
    std::vector<std::string> warnings = dry_run_each([&](Point& point) {
      DryRun found;
      try {
        found = point.dry_run(team, dispatcher_->memory());
      } catch (const GridTooLarge& error) {
        const CheckReport scaled =
            scaled_report(point.settings(), error, team, dispatcher_->memory());
        if (!scaled.refusal.empty()) throw InputError(point.title() + ": " + scaled.refusal);
        found = {scaled.warnings, scaled.cell_steps};
      }
      if (rank_in(team) == 0) cell_steps[&point - points_.data()] = found.cell_steps;
      return found;
    });
    all_reduce(cell_steps, MPI_SUM, world_);
    return {std::move(points_), std::move(warnings), std::move(cell_steps)};
  }

  void run() {
    RunDirectory::check(root_, use_, world_);
    refuse_foreign_table();
    MPI_Comm team = dispatcher_->team();
    const double memory = dispatcher_->memory();
    const std::vector<int> is_put_off = check_within_budget();
    open();
    const Dispatcher::Jobs jobs = [&](Count number) {
      const auto index = std::ranges::upper_bound(first_jobs_, number) - first_jobs_.begin() - 1;
      Dispatcher::Job job = points_[index].job(number - first_jobs_[index]);
      job.prepare = [&, index, number] {
        if (is_put_off[index] != 0 && number == first_jobs_[index]) check_late(points_[index]);
        points_[index].begin(team, memory);
      };
      return job;
    };
    Dispatcher::Outcome outcome = dispatcher_->run(root_, first_jobs_.back(), jobs);
    outcome.conclude(world_, [&] {
      conclude([&](const Point& point) {
        const auto index = &point - points_.data();
        return outcome.leaves_work(jobs, first_jobs_[index], first_jobs_[index + 1]);
      });
    });
  }

 private:
  void refuse_foreign_table() const {
    on_first_rank(world_, [&] {
      const fs::path table = root_ / layout::kPointTable;
      if (use_ == Use::kResume || !fs::exists(table)) return;
      if (measurement_files(root_).contains(layout::kPointTable)) return;
      throw InputError("the sweep would replace " + table.string() +
                       ", which no sweep has written");
    });
  }

  /// Checking stops at half the wall-time budget, so that every launch has time to advance. Returns
  /// which points are put off until their turn. Those that have begun never are, since a resume
  /// must not give their files settings that they refuse.
  std::vector<int> check_within_budget() {
    MPI_Comm team = dispatcher_->team();
    const std::optional<double> budget = settings_.find(kWallBudget);
    std::vector<int> is_put_off(points_.size());
    const auto dry_run = [&](Point& point) {
      if (budget && point.is_new() && gather_signals(team).wall_time > *budget / 2) {
        is_put_off[&point - points_.data()] = 1;
        return DryRun{};
      }
      return point.dry_run(team, dispatcher_->memory());
    };
    for (const std::string& warning : dry_run_each(dry_run)) console_.warn(warning);
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, is_put_off.data(), static_cast<int>(is_put_off.size()),
                            MPI_INT, MPI_MAX, world_));
    if (const auto count = std::ranges::count(is_put_off, 1); count > 0) {
      console_.say("Half of the wall-time budget has passed, so " + std::to_string(count) +
                   " of the points will be checked only when their turn comes");
    }
    return is_put_off;
  }

  void check_late(Point& point) {
    MPI_Comm team = dispatcher_->team();
    Console console(team);
    for (const std::string& text : point.dry_run(team, dispatcher_->memory()).warnings) {
      console.warn("point " + std::to_string(point.number()) + ": " + text);
    }
  }

  /// The teams share the points. Returns the warnings, on the first rank.
  std::vector<std::string> dry_run_each(const std::function<DryRun(Point&)>& dry_run) {
    MPI_Comm team = dispatcher_->team();
    std::vector<std::string> warnings;  // each after its point's number
    by_teams(world_, team, [&] {
      for (Point& point : own_) {
        const std::string signal = gather_signals(team).stop_signal;
        if (!signal.empty()) throw Error("stopped by " + signal + " before the first point");
        for (const std::string& text : dry_run(point).warnings) {
          if (rank_in(team) == 0) warnings.push_back(std::to_string(point.number()) + ' ' + text);
        }
      }
    });
    return once_each(gather_lines(warnings, world_));
  }

  [[nodiscard]] std::vector<std::string> once_each(const std::vector<std::string>& warnings) const {
    std::vector<std::string> texts;
    std::map<std::string, std::vector<std::string>> numbers;
    for (const std::string& warning : warnings) {
      const std::size_t space = warning.find(' ');
      const std::string text = warning.substr(space + 1);
      if (!numbers.contains(text)) texts.push_back(text);
      numbers[text].push_back(warning.substr(0, space));
    }
    for (std::string& text : texts) {
      const std::vector<std::string>& at = numbers[text];
      const std::string where = at.size() == points_.size()
                                    ? "every point"
                                    : (at.size() == 1 ? "point " : "points ") + joined(at, ", ");
      text.insert(0, where + ": ");
    }
    return texts;
  }

  void open() {
    if (!directory_) directory_.emplace(root_, use_, world_);
    log_sweep_changes(changes_, root_, console_, world_);
    on_first_rank(world_, [&] {
      replace_file(root_ / layout::kSettings, settings_.to_text(), Durability::kPowerCut);
      write_status(root_, {.warnings = lasting_warnings()});
      fs::create_directories(root_ / layout::kPoints);
      write_table({});
    });
    by_teams(world_, dispatcher_->team(), [&] {
      for (const Point& point : own_) point.reopen(dispatcher_->team());
    });
    console_.say("A sweep of " + std::to_string(points_.size()) +
                 (points_.size() == 1 ? " point" : " points") + ", writing to " + root_.string());
  }

  void conclude(const std::function<bool(const Point&)>& has_work_left) {
    MPI_Comm team = dispatcher_->team();
    by_teams(world_, team, [&] {
      for (Point& point : own_) {
        point.conclude([&] { return has_work_left(point); }, team);
      }
    });
    on_first_rank(world_, [&] {
      std::set<Count> unfinished;
      for (const Point& point : points_) {
        if (has_begun(point.settings()[kDirectory]) && has_work_left(point))
          unfinished.insert(point.number());
      }
      Status status = write_table(unfinished);
      status.warnings.merge(lasting_warnings());
      write_status(root_, status);
      console_.say("Points: " + status.reason + ". " +
                   (status.state == RunState::kInterrupted
                        ? "Continue with: " + resume_command(root_)
                        : "Their results are in " + (root_ / layout::kPointTable).string()));
    });
  }

  /// The points know of an edit of settings.ini, and the sweep of a change that none has met yet.
  [[nodiscard]] Warnings lasting_warnings() const {
    std::set<std::string> names = physics_changed_in(root_);
    for (const Point& point : points_)
      names.merge(physics_changed_in(point.settings()[kDirectory]));
    if (names.empty()) return {};
    return {{"changed_physics",
             "a resume has changed " + joined({names.begin(), names.end()}, ", ") +
                 ". No point repeats the steps that it had taken, so the table may mix different "
                 "physics"}};
  }

  Status write_table(const std::set<Count>& unfinished) {
    const PointTable table(points_, swept_names(settings_), unfinished);
    replace_file(directory_->path(layout::kPointTable), table.text);
    return table.status;
  }

  Settings settings_;
  Use use_;
  fs::path root_;
  MPI_Comm world_;
  Console console_;
  std::optional<RunDirectory> directory_;
  std::vector<SettingChange> changes_;
  std::vector<Point> points_;
  std::vector<Count> first_jobs_ = {0};  ///< of each point, and then the count of all
  std::optional<Dispatcher> dispatcher_;
  std::span<Point> own_;  ///< the points that this rank's team tries, opens and concludes
};

}  // namespace

bool is_sweep(const Settings& settings, bool resumes, MPI_Comm world) {
  if (!swept_names(settings).empty()) return true;
  return resumes && !swept_names(parse_saved(saved_settings(settings[kDirectory], world))).empty();
}

void run_sweep(Settings settings, bool resumes, MPI_Comm world) {
  const SignalGuard guard;
  Sweep(std::move(settings), resumes, world).run();
}

CheckedSweep check_sweep(Settings settings, MPI_Comm world) {
  return Sweep(std::move(settings), false, world).check();
}

}  // namespace binodal

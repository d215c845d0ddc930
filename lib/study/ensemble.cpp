#include "study/ensemble.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <exception>
#include <thread>

#include "base/roll_call.hpp"
#include "files/layout.hpp"
#include "run/assessment.hpp"
#include "run/machine.hpp"
#include "run/resumption.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"
#include "study/ensemble_statistics.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using namespace run_settings;

/// A barrier that leaves the processor to those who still work.
void wait_for_all(MPI_Comm comm) {
  MPI_Request request = MPI_REQUEST_NULL;
  check_mpi(MPI_Ibarrier(comm, &request));
  for (int done = 0; done == 0;) {
    check_mpi(MPI_Test(&request, &done, MPI_STATUS_IGNORE));
    if (done == 0) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

bool is_complete_with(const Settings& member) {
  const fs::path saved = member[kDirectory] / layout::kSettings;
  const std::optional<Status> status = read_status(member[kDirectory]);
  return status && is_complete(status->state) && fs::exists(saved) &&
         allowed_changes(read_file(saved), member).empty();
}

class Ensemble {
 public:
  Ensemble(Settings settings, bool resumes, MPI_Comm world)
      : settings_(std::move(settings)),
        use_(use_of_directory(settings_, resumes)),
        world_(world),
        team_(team_of(settings_, world)),
        roll_call_(team_),
        console_(world),
        memory_(memory_available(world)),
        plan_{settings_[kDirectory], settings_.get<Count>("noise.seed"), settings_[kMembers]} {}

  void run() {
    open();
    std::exception_ptr failure;
    try {
      run_members(failure);
    } catch (const Error&) {
      if (!roll_call_.all_answer()) throw;  // which aborts the launch
      failure = std::current_exception();
    }
    wait_for_all(world_);
    on_first_rank(world_, [&] {
      plan_.has_work_left = any_unclaimed_work();
      fs::remove_all(plan_.root / layout::kClaims);
    });
    try {
      console_.say(write_statistics(plan_, *directory_, world_));
    } catch (const Error&) {
      if (!failure) failure = std::current_exception();
    }
    collectively(world_, [&] {
      if (failure) std::rethrow_exception(failure);
    });
  }

 private:
  void open() {
    static_cast<void>(settings_of(plan_.first_seed + plan_.members - 1));  // is the seed in range?
    RunDirectory::check(plan_.root, use_, world_);
    const bool resumes = use_ == RunDirectory::Use::kResume;
    bool has_new_physics = !resumes;
    if (resumes) {
      directory_ = std::make_unique<RunDirectory>(plan_.root, use_, world_);
      for (const SettingChange& change :
           allowed_changes(saved_settings(plan_.root, world_), settings_)) {
        has_new_physics |= !change.passive;
        if (change.name != "noise.seed") continue;
        settings_.refuse(change.name,
                         "an ensemble keeps its seeds; raise ensemble.members for more");
      }
    }
    // Each team tries the settings, so that a mistake is reported once and leaves nothing behind.
    std::optional<Setup> trial;
    by_teams(world_, team_,
             [&] { try_settings(trial.emplace(settings_, team_, memory_), has_new_physics); });
    if (!resumes) directory_ = std::make_unique<RunDirectory>(plan_.root, use_, world_);
    by_teams(world_, team_, [&] {
      if (trial && rank_in(world_) == rank_in(team_)) {  // the first team
        write_description(plan_.root, trial->model);
      }
    });
    on_first_rank(world_, [&] {
      write_status(plan_.root, {});
      fs::create_directories(plan_.root / layout::kMembers);
      fs::remove_all(plan_.root / layout::kClaims);
      fs::create_directory(plan_.root / layout::kClaims);
    });
    console_.say("An ensemble of " + std::to_string(plan_.members) + " members, writing to " +
                 plan_.root.string());
  }

  void try_settings(Setup& trial, bool has_new_physics) {
    const Grid& grid = trial.model.grid();
    plan_.volume = grid.cell_volume() * static_cast<double>(grid.count());
    plan_.awaits_event = trial.observers.await_event();
    trial.refuse_endless();
    if (!has_new_physics) return;
    const Checkpoints first(plan_.directory_of(plan_.first_seed), team_);
    const bool resumes = use_ == RunDirectory::Use::kResume;
    if (const auto checkpoint = resumes ? first.open(Checkpoints::Which::kLatest) : std::nullopt) {
      trial.restore(*checkpoint);
    } else {
      trial.start();
    }
    const Assessment assessment(trial);
    assessment.refuse_unstable_step();
    for (const std::string& warning : assessment.warnings()) console_.warn(warning);
    if (settings_.get<double>("noise.amplitude") == 0 && plan_.members > 1) {
      console_.warn("without noise, the members of an ensemble do not differ");
    }
  }

  // Members may differ much in length, so a team takes the next that is free. Making a directory is
  // atomic on every shared file system, and needs no rank to stand by.
  void run_members(std::exception_ptr& failure) {
    for (Count seed = plan_.first_seed; seed < plan_.first_seed + plan_.members; ++seed) {
      if (!ask_first_rank(team_, [&] { return fs::create_directory(claim_of(seed)); })) continue;
      const Settings settings = settings_of(seed);
      if (ask_first_rank(team_, [&] { return is_complete_with(settings); })) continue;
      const std::string label = "seed " + std::to_string(seed) + ": ";
      try {
        if (run_member(settings, label) == RunState::kInterrupted) return;
      } catch (const UnphysicalError& error) {
        if (!roll_call_.all_answer()) throw;
        Console(team_, label).say("Failed: the solution became unphysical");
        if (!failure) failure = std::make_exception_ptr(UnphysicalError(label + error.what()));
      }
      const News news = gather_news(team_);
      if (!news.stop_signal.empty()) return;
      if (news.wall_time >= settings.find(kWallBudget).value_or(INFINITY)) return;
    }
  }

  [[nodiscard]] Settings settings_of(Count seed) const {
    Settings settings = settings_;
    settings.assign("noise.seed", std::to_string(seed));
    settings.assign(kMembers.name(), "default");
    settings.assign(kMemberRanks.name(), "default");
    settings.set(kDirectory, plan_.directory_of(seed));
    return settings;
  }

  [[nodiscard]] fs::path claim_of(Count seed) const {
    return plan_.root / layout::kClaims / layout::member(seed);
  }

  /// Whether the launch has stopped before a member whose status tells of an earlier end.
  [[nodiscard]] bool any_unclaimed_work() const {
    for (Count seed = plan_.first_seed; seed < plan_.first_seed + plan_.members; ++seed) {
      if (!fs::exists(claim_of(seed)) && !is_complete_with(settings_of(seed))) return true;
    }
    return false;
  }

  [[nodiscard]] RunState run_member(const Settings& settings, const std::string& label) const {
    const bool started = ask_first_rank(team_, [&] { return fs::exists(settings[kDirectory]); });
    return Run(settings, team_, {.resumes = started, .label = label, .memory = memory_}).advance();
  }

  Settings settings_;
  RunDirectory::Use use_;
  MPI_Comm world_;
  Communicator team_;
  RollCall roll_call_;
  Console console_;
  double memory_;
  EnsemblePlan plan_;
  std::unique_ptr<RunDirectory> directory_;
};

}  // namespace

Communicator team_of(const Settings& settings, MPI_Comm world) {
  const Count ranks = size_of(world);
  const Count teams =
      std::max<Count>(1, std::min(settings[kMembers], ranks / settings[kMemberRanks]));
  return {world, static_cast<int>(rank_in(world) * teams / ranks)};
}

void run_ensemble(Settings settings, bool resumes, MPI_Comm world) {
  const SignalGuard guard;
  Ensemble(std::move(settings), resumes, world).run();
}

}  // namespace binodal

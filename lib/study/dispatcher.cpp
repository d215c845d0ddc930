#include "study/dispatcher.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <thread>

#include "files/layout.hpp"
#include "grid/grid_settings.hpp"
#include "run/machine.hpp"
#include "run/progress_report.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "study/task.hpp"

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

// A run of another release, which the first line of its settings names, is judged again.
bool is_complete_with(const Settings& settings) {
  const fs::path saved = settings[kDirectory] / layout::kSettings;
  const std::optional<Status> status = read_status(settings[kDirectory]);
  if (!status || !is_complete(status->state) || !fs::exists(saved)) return false;
  const std::string text = read_file(saved);
  const std::string ours = settings.to_text();
  return text.starts_with(ours.substr(0, ours.find('\n'))) &&
         allowed_changes(text, settings).empty();
}

fs::path claim_of(const fs::path& claims, Count number) { return claims / std::to_string(number); }

int own_team(Count teams, MPI_Comm world) {
  return static_cast<int>(rank_in(world) * teams / size_of(world));
}

}  // namespace

Count count_of_teams(Count runs, Count least_ranks, MPI_Comm world) {
  return std::max<Count>(1, std::min(runs, size_of(world) / least_ranks));
}

Communicator team_for(Count runs, Count least_ranks, MPI_Comm world) {
  return {world, own_team(count_of_teams(runs, least_ranks, world), world)};
}

void on_each_team(MPI_Comm world, MPI_Comm team, const std::function<void()>& work) {
  std::string too_large;
  by_teams(world, team, [&] {
    try {
      work();
    } catch (const GridTooLarge& error) {
      too_large = error.what();
    }
  });
  try {
    collectively(world, [&] {
      if (!too_large.empty()) throw InputError(too_large);
    });
  } catch (const InputError& error) {
    throw GridTooLarge(error.what());
  }
}

void on_first_team(MPI_Comm world, MPI_Comm team, const std::function<void()>& work) {
  by_teams(world, team, [&] {
    if (rank_in(world) == rank_in(team)) work();
  });
}

std::set<Count> numbered_entries(const fs::path& folder, std::string (*name_of)(std::int64_t)) {
  std::set<Count> numbers;
  if (!fs::is_directory(folder)) return numbers;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    Count number = 0;
    std::from_chars(name.data() + (name.find('_') + 1), name.data() + name.size(), number);
    if (name == name_of(number)) numbers.insert(number);
  }
  return numbers;
}

bool has_begun(const fs::path& directory) {
  return std::ranges::any_of(
      std::array{layout::kSettings, layout::kCheckpoint, layout::kPreviousCheckpoint},
      [&](const char* name) { return fs::exists(directory / name); });
}

bool Dispatcher::Outcome::leaves_work(const Jobs& jobs, Count begin, Count end) const {
  for (Count number = std::max(begin, taken); number < end; ++number) {
    if (!is_complete_with(jobs(number).settings)) return true;
  }
  return false;
}

void Dispatcher::Outcome::conclude(MPI_Comm world, const std::function<void()>& sum_up) {
  try {
    sum_up();
  } catch (const Error&) {
    if (!failure) failure = std::current_exception();
  }
  collectively(world, [&] {
    if (failure) std::rethrow_exception(failure);
  });
}

Dispatcher::Dispatcher(Count runs, Count least_ranks, MPI_Comm world)
    : world_(world),
      teams_(count_of_teams(runs, least_ranks, world)),
      team_(team_for(runs, least_ranks, world)),
      roll_call_(team_),
      memory_(memory_available(world)) {}

std::pair<Count, Count> Dispatcher::part_of(Count count) const {
  const Count team = own_team(teams_, world_);
  return {count * team / teams_, count * (team + 1) / teams_};
}

Dispatcher::Outcome Dispatcher::run(const fs::path& root, Count count, const Jobs& jobs) {
  Outcome outcome;
  const std::exception_ptr error = hand_out(root, count, [&](Count number) {
    outcome.taken = number + 1;
    const Job job = jobs(number);
    const ReportedJob reported(number, count);
    const bool is_done = ask_first_rank(team_, [&] { return is_complete_with(job.settings); });
    if (!is_done && perform(job, outcome.failure) == RunState::kInterrupted) return false;
    report_progress(1, team_);
    return is_done || gather_signals(team_).reason_to_stop(job.settings.find(kWallBudget)).empty();
  });
  if (error) outcome.failure = error;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &outcome.taken, 1, MPI_INT64_T, MPI_MAX, world_));
  return outcome;
}

// Jobs may differ much in length, so a team takes the next that is free. Making a directory is
// atomic on every shared file system, and needs no rank to stand by.
std::exception_ptr Dispatcher::hand_out(const fs::path& root, Count count,
                                        const std::function<bool(Count)>& work) {
  const fs::path claims = root / layout::kClaims;
  on_first_rank(world_, [&] {
    fs::remove_all(claims);
    fs::create_directory(claims);
  });
  std::exception_ptr failure;
  try {
    for (Count number = 0; number < count; ++number) {
      const auto claim = [&] { return fs::create_directory(claim_of(claims, number)); };
      if (ask_first_rank(team_, claim) && !work(number)) break;
    }
  } catch (const Error&) {
    if (!roll_call_.all_answer()) throw;  // which aborts the launch
    failure = std::current_exception();
  }
  wait_for_all(world_);
  on_first_rank(world_, [&] { fs::remove_all(claims); });
  return failure;
}

RunState Dispatcher::perform(const Job& job, std::exception_ptr& failure) {
  const auto note = [&](const auto& error, const std::string& summary) {
    if (!roll_call_.all_answer()) throw;
    Console(team_, job.label).say("Failed: " + summary);
    using Kind = std::remove_cvref_t<decltype(error)>;
    if (!failure) failure = std::make_exception_ptr(Kind(job.label + error.what()));
  };
  try {
    if (job.prepare) job.prepare();
    const RunOptions options = {
        .resumes = ask_first_rank(team_, [&] { return has_begun(job.settings[kDirectory]); }),
        .label = job.label,
        .memory = memory_};
    return task_of(job.settings)->perform(job.settings, team_, options);
  } catch (const UnphysicalError& error) {
    note(error, job.settings[kCommand] == "run" ? "the solution became unphysical" : error.what());
  } catch (const InputError& error) {
    note(error, error.what());
  }
  return RunState::kFailed;
}

}  // namespace binodal

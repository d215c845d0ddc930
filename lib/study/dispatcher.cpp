#include "study/dispatcher.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>

#include "files/layout.hpp"
#include "run/machine.hpp"
#include "run/resumption.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"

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

}  // namespace

Communicator team_for(Count runs, Count least_ranks, MPI_Comm world) {
  const Count ranks = size_of(world);
  const Count teams = std::max<Count>(1, std::min(runs, ranks / least_ranks));
  return {world, static_cast<int>(rank_in(world) * teams / ranks)};
}

Dispatcher::Dispatcher(Count runs, Count least_ranks, MPI_Comm world)
    : world_(world),
      team_(team_for(runs, least_ranks, world)),
      roll_call_(team_),
      memory_(memory_available(world)) {}

Dispatcher::Outcome Dispatcher::run(const fs::path& root, Count count, const Jobs& jobs) {
  const fs::path claims = root / layout::kClaims;
  on_first_rank(world_, [&] {
    fs::remove_all(claims);
    fs::create_directory(claims);
  });
  Outcome outcome;
  try {
    take_jobs(claims, count, jobs, outcome.failure);
  } catch (const Error&) {
    if (!roll_call_.all_answer()) throw;  // which aborts the launch
    outcome.failure = std::current_exception();
  }
  wait_for_all(world_);
  on_first_rank(world_, [&] {
    for (Count number = 0; number < count && !outcome.has_work_left; ++number) {
      outcome.has_work_left =
          !fs::exists(claim_of(claims, number)) && !is_complete_with(jobs(number).settings);
    }
    fs::remove_all(claims);
  });
  return outcome;
}

// Runs may differ much in length, so a team takes the next that is free. Making a directory is
// atomic on every shared file system, and needs no rank to stand by.
void Dispatcher::take_jobs(const fs::path& claims, Count count, const Jobs& jobs,
                           std::exception_ptr& failure) {
  for (Count number = 0; number < count; ++number) {
    const auto claim = [&] { return fs::create_directory(claim_of(claims, number)); };
    if (!ask_first_rank(team_, claim)) continue;
    const Job job = jobs(number);
    if (ask_first_rank(team_, [&] { return is_complete_with(job.settings); })) continue;
    try {
      const RunOptions options = {
          .resumes = ask_first_rank(team_, [&] { return fs::exists(job.settings[kDirectory]); }),
          .label = job.label,
          .memory = memory_};
      if (Run(job.settings, team_, options).advance() == RunState::kInterrupted) return;
    } catch (const UnphysicalError& error) {
      if (!roll_call_.all_answer()) throw;
      Console(team_, job.label).say("Failed: the solution became unphysical");
      if (!failure) failure = std::make_exception_ptr(UnphysicalError(job.label + error.what()));
    }
    const News news = gather_news(team_);
    if (!news.stop_signal.empty()) return;
    if (news.wall_time >= job.settings.find(kWallBudget).value_or(INFINITY)) return;
  }
}

}  // namespace binodal

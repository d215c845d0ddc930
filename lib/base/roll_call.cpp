#include "base/roll_call.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <thread>

namespace binodal {
namespace {

bool is_alone = false;

MPI_Comm duplicate(MPI_Comm comm) {
  MPI_Comm copy = MPI_COMM_NULL;
  check_mpi(MPI_Comm_dup(comm, &copy));
  return copy;
}

}  // namespace

RollCall::RollCall(MPI_Comm comm) : comm_(duplicate(comm)) {
  check_mpi(MPI_Comm_rank(comm, &rank_));
}

bool RollCall::all_answer() const {
  MPI_Request barrier = MPI_REQUEST_NULL;
  if (is_alone || MPI_Ibarrier(comm_, &barrier) != MPI_SUCCESS) return false;
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  // Higher ranks wait longer, so that one message comes out before the abort ends the others.
  Clock::duration patience = 5s + 200ms * std::min(rank_, 25);
  int arrived = 0;
  while (patience > 0s) {
    const Clock::time_point start = Clock::now();
    if (MPI_Test(&barrier, &arrived, MPI_STATUS_IGNORE) != MPI_SUCCESS || arrived != 0) break;
    std::this_thread::sleep_for(2ms);
    // A job that its scheduler has suspended has not been waiting.
    patience -= std::min<Clock::duration>(Clock::now() - start, 100ms);
  }
  is_alone = arrived == 0;
  return !is_alone;
}

void by_teams(MPI_Comm world, MPI_Comm team, const std::function<void()>& work) {
  const RollCall roll_call(team);
  std::exception_ptr failure;
  try {
    work();
  } catch (const std::exception&) {
    if (!roll_call.all_answer()) throw;
    failure = std::current_exception();
  }
  collectively(world, [&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace binodal

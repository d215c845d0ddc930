// What reaches a run from outside: signals and the wall clock. Each rank has its own view of both,
// so the ranks agree on one before they act.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <exception>
#include <optional>
#include <string>

namespace binodal {

/// While one exists, SIGTERM, SIGINT, SIGUSR1 and SIGCONT are only noted, and a closed pipe or a
/// file-size limit gives an error in place of a signal. They nest.
class SignalGuard {
 public:
  SignalGuard();
  ~SignalGuard();
  SignalGuard(const SignalGuard&) = delete;
  SignalGuard& operator=(const SignalGuard&) = delete;
};

/// Seconds since the program started, by this rank's clock.
double wall_time();

/// Equal on all ranks.
struct SignalStatus {
  double wall_time;
  std::string stop_signal;  ///< its name; empty for none
  bool continued;           ///< by SIGCONT, which mpiexec and Slurm send ahead of SIGTERM

  /// The signal's name, or "the wall-time budget" if less than `margin` is left of that; else
  /// empty.
  [[nodiscard]] std::string reason_to_stop(std::optional<double> budget, double margin = 0) const;
};

/// Ends a search or a path for such a reason. It is thrown on all of its ranks together.
struct Interruption : std::exception {
  explicit Interruption(std::string why) : reason(std::move(why)) {}
  std::string reason;
};

/// Collective.
SignalStatus gather_signals(MPI_Comm comm);

/// Polls the signals about a hundred times a second, however long a step takes.
class StopSignals {
 public:
  explicit StopSignals(MPI_Comm comm) : comm_(comm) {}

  /// Call it once a step. It does not communicate, and its answer is equal on all ranks.
  bool is_due() { return --steps_left_ <= 0; }
  /// Collective.
  SignalStatus poll();
  /// The wall time between the last two polls.
  [[nodiscard]] double period() const { return period_; }

 private:
  MPI_Comm comm_;
  std::int64_t stride_ = 1;
  std::int64_t steps_left_ = 1;
  double last_poll_ = -1;
  double period_ = 0;
};

}  // namespace binodal

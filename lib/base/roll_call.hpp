// Tells a failure that all ranks have met from one that only some have.
#pragma once

#include "base/communicator.hpp"

namespace binodal {

/// A rank that has failed alone must make no collective call on its way out, for the others wait in
/// a different one. Whoever would make one after an exception asks here first.
class RollCall {
 public:
  /// Collective. It talks on a communicator of its own, which cannot match any other call.
  explicit RollCall(MPI_Comm comm);

  /// Whether every rank calls this within a few seconds. After one no, the process has lost the
  /// others for good, and every roll call says no at once.
  [[nodiscard]] bool all_answer() const;

  [[nodiscard]] MPI_Comm comm() const { return comm_; }

 private:
  Communicator comm_;
  int rank_ = 0;
};

/// As collectively(), for `work` that communicates within each `team` of `world`.
void by_teams(MPI_Comm world, MPI_Comm team, const std::function<void()>& work);

}  // namespace binodal

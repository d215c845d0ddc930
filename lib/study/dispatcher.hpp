// Hands the runs of a study to teams of ranks.
#pragma once

#include <binodal/settings.hpp>
#include <exception>
#include <filesystem>
#include <functional>

#include "base/roll_call.hpp"

namespace binodal {

/// As many teams as there are runs, unless one would then have fewer than `least_ranks`. Returns
/// this rank's. Collective.
Communicator team_for(Count runs, Count least_ranks, MPI_Comm world);

/// Every call is collective over the world, except the const ones.
class Dispatcher {
 public:
  struct Job {
    Settings settings;  ///< of a single run, with an output.directory of its own
    std::string label;  ///< starts its lines and its error
  };
  /// The job of each number from 0. It does not communicate.
  using Jobs = std::function<Job(Count)>;

  struct Outcome {
    std::exception_ptr failure;  ///< the first of this rank's team
    /// On rank 0: whether the launch has stopped before a job that is not complete. That job's own
    /// status may tell of an earlier end.
    bool has_work_left = false;
  };

  Dispatcher(Count runs, Count least_ranks, MPI_Comm world);

  [[nodiscard]] MPI_Comm team() const { return team_; }
  /// The bytes that a rank may take.
  [[nodiscard]] double memory() const { return memory_; }

  /// Starts or resumes each job that is not complete with its settings, until a signal or the
  /// wall-time budget. One that becomes unphysical stops no other. The caller holds `root`.
  Outcome run(const std::filesystem::path& root, Count count, const Jobs& jobs);

 private:
  void take_jobs(const std::filesystem::path& claims, Count count, const Jobs& jobs,
                 std::exception_ptr& failure);

  MPI_Comm world_;
  Communicator team_;
  RollCall roll_call_;
  double memory_;
};

}  // namespace binodal

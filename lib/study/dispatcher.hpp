// Hands the runs of a study to teams of ranks.
#pragma once

#include <binodal/settings.hpp>
#include <binodal/simulation.hpp>
#include <exception>
#include <filesystem>
#include <functional>
#include <set>

#include "base/roll_call.hpp"

namespace binodal {

/// As many as there are runs, unless one would then have fewer than `least_ranks`.
Count count_of_teams(Count runs, Count least_ranks, MPI_Comm world);
/// This rank's of those. Collective.
Communicator team_for(Count runs, Count least_ranks, MPI_Comm world);

/// As by_teams(), but a GridTooLarge stays one.
void on_each_team(MPI_Comm world, MPI_Comm team, const std::function<void()>& work);
/// As by_teams(), on the team of the world's first rank only.
void on_first_team(MPI_Comm world, MPI_Comm team, const std::function<void()>& work);

/// The numbers N for which `folder` has an entry called name_of(N). It does not communicate.
std::set<Count> numbered_entries(const std::filesystem::path& folder,
                                 std::string (*name_of)(std::int64_t));

/// Whether a run in `directory` has written anything to resume from.
bool has_begun(const std::filesystem::path& directory);

/// Every call is collective over the world, except the const ones.
class Dispatcher {
 public:
  struct Job {
    Settings settings;                   ///< of a single task, with an output.directory of its own
    std::string label;                   ///< starts its lines and its error
    std::function<void()> prepare = {};  ///< the team calls it first, if it is given
  };
  /// The job of each number from 0. It does not communicate.
  using Jobs = std::function<Job(Count)>;

  struct Outcome {
    std::exception_ptr failure;  ///< the first of this rank's team
    Count taken = 0;             ///< the launch has stopped before the jobs from this number on

    /// Whether it has stopped before a job in [begin, end) that is not complete. That job's own
    /// status may tell of an earlier end. It does not communicate.
    [[nodiscard]] bool leaves_work(const Jobs& jobs, Count begin, Count end) const;
    /// Calls `sum_up`, and then throws on all ranks the first team's failure, or else that of
    /// `sum_up`. Collective.
    void conclude(MPI_Comm world, const std::function<void()>& sum_up);
  };

  Dispatcher(Count runs, Count least_ranks, MPI_Comm world);

  [[nodiscard]] MPI_Comm team() const { return team_; }
  /// The bytes that a rank may take.
  [[nodiscard]] double memory() const { return memory_; }
  /// The range of [0, count) that is this team's, where all teams take equal parts in their order.
  [[nodiscard]] std::pair<Count, Count> part_of(Count count) const;

  /// Starts or resumes each job that is not complete with its settings, until a signal or the
  /// wall-time budget. One that becomes unphysical, or meets bad input, stops no other. The caller
  /// holds `root`.
  Outcome run(const std::filesystem::path& root, Count count, const Jobs& jobs);

  /// Has one team each call work(number), from 0 up. A team stops when that returns false or
  /// throws. Returns when all have stopped, with this team's error.
  std::exception_ptr hand_out(const std::filesystem::path& root, Count count,
                              const std::function<bool(Count)>& work);

 private:
  RunState perform(const Job& job, std::exception_ptr& failure);

  MPI_Comm world_;
  Count teams_;
  Communicator team_;
  RollCall roll_call_;
  double memory_;
};

}  // namespace binodal

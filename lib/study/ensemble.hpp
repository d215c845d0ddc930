// Many seeds in one launch, each on a part of the ranks.
#pragma once

#include "settings/changes.hpp"
#include "study/dispatcher.hpp"
#include "study/dry_run.hpp"
#include "study/ensemble_statistics.hpp"

namespace binodal {

/// An ensemble that is a launch of its own, or a point of a sweep. The calls that take a
/// communicator are collective over it, and come in this order on the same ranks.
class Ensemble {
 public:
  /// `saved` is the text of its settings.ini if it resumes, and else empty.
  Ensemble(Settings settings, std::string saved);

  [[nodiscard]] const EnsemblePlan& plan() const { return plan_; }
  /// The job of each number from 0.
  [[nodiscard]] Dispatcher::Job member(Count number) const;

  /// Throws what the members would refuse. Writes no file.
  DryRun dry_run(MPI_Comm team, double memory);
  [[nodiscard]] bool has_had_dry_run() const { return !resolved_.empty(); }
  /// Writes the files that describe it.
  void open(Console& console, MPI_Comm team) const;
  /// Writes its statistics. `has_work_left` counts on the first rank.
  void conclude(bool has_work_left, const Output& output, Console& console, MPI_Comm comm);

 private:
  Settings settings_;
  std::string saved_;
  EnsemblePlan plan_;
  // From dry_run():
  std::string resolved_;  ///< settings.ini
  std::string fluid_;     ///< fluid.json
  std::vector<SettingChange> changes_;
};

/// Starts or resumes an ensemble, and writes its statistics. A member that becomes unphysical stops
/// no other: its error is thrown at the end. Collective.
void run_ensemble(Settings settings, bool resumes, MPI_Comm world);

}  // namespace binodal

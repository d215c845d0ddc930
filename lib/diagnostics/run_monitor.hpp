// Watches a run for signs that its results have gone wrong. It checks at fixed steps and keeps its
// memory in the checkpoint, so it says the same on any rank count and across a resume.
#pragma once

#include <binodal/data_file.hpp>
#include <binodal/error.hpp>

#include "diagnostics/state_summary.hpp"

namespace binodal {

/// start(), restore(), save() and check() are collective.
class RunMonitor {
 public:
  RunMonitor(const Model& model, Solver& solver);

  /// For a new run, or one with new physics: as check(), and the step is judged from here on.
  std::vector<std::string> start();
  /// For new physics: forgets the warnings that judged the old.
  void forget_warnings();
  /// Returns false for a checkpoint of a release that kept no monitor.
  bool restore(const DataFile& checkpoint);
  void save(const DataFile& checkpoint) const;

  [[nodiscard]] bool is_due() const;
  /// Returns the warnings of kinds that it has not given before. At the run's end also that of the
  /// contact angle again, if it has drifted further.
  std::vector<std::string> check();
  /// Throws UnphysicalError if the last check has found that the automatic step has collapsed.
  void stop_at_collapse() const;

  [[nodiscard]] const Warnings& warnings() const { return warnings_; }
  /// Lines to follow the error.
  [[nodiscard]] std::string cures(const UnphysicalError& error) const;

 private:
  void update_summary();
  /// Keeps the warning of the greatest drift so far, and returns whether to give it now.
  bool follow_angle(const std::string& when);

  const Model& model_;
  Solver& solver_;
  Count stride_;
  StateSummary state_;
  double dt_ = 0;
  double step_fraction_ = 0;  ///< of the stability limit
  double longest_dt_ = 0;
  double greatest_drift_ = 0;  ///< of a contact angle, in degrees
  double reported_drift_ = 0;
  Warnings warnings_;
};

}  // namespace binodal

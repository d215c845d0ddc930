// What the present state says about a run that is about to begin: the figures of `binodal check`,
// and the warnings that `run` and `resume` share with it.
#pragma once

#include <algorithm>
#include <binodal/thermodynamics.hpp>

#include "diagnostics/nucleation_estimate.hpp"
#include "stepping/solver.hpp"

namespace binodal {

/// A line of the report of `binodal check`.
std::string report_row(std::string label, const std::string& value);

/// What a run takes of the machine.
struct RunCost {
  double cells;
  int ranks;
  double memory;        ///< bytes, on all ranks together
  double step_seconds;  ///< the wall time of one step
};

/// The fluid's cells, before any initial fluctuations.
struct SmoothState {
  double density_mean;
  double density_min;
  double density_max;
  double temperature_mean;
  bool is_uniform;
};

/// What an assessment needs of a run, beside its model and its solver.
struct RunOutline {
  SmoothState state;
  Clock first_clock;
  std::vector<std::string> warnings;      ///< about the settings
  std::vector<std::string> measurements;  ///< the observers' names
  bool awaits_event;
  std::optional<std::string> flows_per_depth;
  double snapshot_bytes_a_cell;
  double disk_free;  ///< bytes
};

class Assessment {
 public:
  /// Collective. The rest does not communicate, and is equal on all ranks.
  Assessment(const Model& model, Solver& solver, RunOutline run);

  /// Throws InputError for a fixed step above the limit, unless time.allow_unstable is set.
  void refuse_unstable_step() const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// To the end; infinite if there is none.
  [[nodiscard]] double steps() const { return steps_; }
  /// An ensemble's members, or 1.
  [[nodiscard]] double runs() const {
    return static_cast<double>(std::max<Count>(settings_.get<Count>("ensemble.members"), 1));
  }

  // The parts of a table for people, in their order:
  /// What depends on the cells' size and their states, and not on the size of the box.
  [[nodiscard]] std::string cell_report() const;
  [[nodiscard]] std::string box_report() const;
  [[nodiscard]] std::string cost_report(const RunCost& cost) const;

 private:
  [[nodiscard]] double snapshots() const;
  [[nodiscard]] double disk_needed(double cells) const;
  [[nodiscard]] std::string phase_text() const;
  [[nodiscard]] std::string limit_text() const;
  [[nodiscard]] bool step_is_unstable() const;
  [[nodiscard]] double molecules_at(double density) const;
  /// The thinnest fluid that the run is likely to meet.
  [[nodiscard]] double least_density() const;
  [[nodiscard]] std::optional<std::string> too_few_molecules() const;
  [[nodiscard]] std::optional<double> interface_cells() const;

  const Model& model_;
  RunOutline run_;
  SmoothState state_;
  const Settings& settings_;
  const Grid& grid_;
  const EquationOfState& eos_;
  StepLimit limit_;
  double dt_;
  double steps_;                             ///< to the end; infinite if there is none
  double coldest_;                           ///< with the boundaries
  std::optional<Coexistence> phases_;        ///< if the state has two, or may come to
  std::optional<NucleationEstimate> event_;  ///< of a uniform state
};

}  // namespace binodal

// What the present state says about a run that is about to begin: the figures of `binodal check`,
// and the warnings that `run` and `resume` share with it.
#pragma once

#include <binodal/thermodynamics.hpp>

#include "run/event_prospect.hpp"
#include "run/setup.hpp"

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

class Assessment {
 public:
  /// Collective. The rest does not communicate, and is equal on all ranks.
  explicit Assessment(Setup& setup);

  /// Throws InputError for a fixed step above the limit, unless time.allow_unstable is set.
  void refuse_unstable_step() const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// To the end; infinite if there is none.
  [[nodiscard]] double steps() const { return steps_; }

  // The parts of a table for people, in their order:
  /// What depends on the cells' size and their states, and not on the size of the box.
  [[nodiscard]] std::string cell_report() const;
  [[nodiscard]] std::string box_report() const;
  [[nodiscard]] std::string cost_report(const RunCost& cost) const;

 private:
  void survey_state(Setup& setup);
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

  const Setup& setup_;
  const Settings& settings_;
  const Grid& grid_;
  const EquationOfState& eos_;
  StepLimit limit_;
  double dt_;
  double steps_;  ///< to the end; infinite if there is none
  double density_mean_ = 0;
  double density_min_ = 0;
  double density_max_ = 0;
  double temperature_mean_ = 0;
  double coldest_ = 0;                  ///< with the boundaries
  std::optional<Coexistence> phases_;   ///< if the state has two, or may come to
  std::optional<EventProspect> event_;  ///< of a uniform state
  double disk_free_ = 0;
};

}  // namespace binodal

// The few figures of a state by which a run is judged. They do not depend on the rank count.
#pragma once

#include "diagnostics/scheme_range.hpp"
#include "fluid/limits.hpp"
#include "stepping/solver.hpp"

namespace binodal {

struct StateSummary {
  Clock clock;
  double noise = 0;  ///< the amplitude of the next step's
  double density_mean = 0;
  double temperature_mean = 0;
  Index3 thinnest_cell = {};
  double density_min = 0;
  double density_max = 0;
  /// If that cell has drained: how many times denser both its neighbours along some axis are.
  std::optional<double> drained_by;
  std::optional<Interfaces> interfaces;
  Extremes extremes = {};  ///< of the cells and the boundaries
};

/// Collective.
StateSummary summarise_state(const Model& model, Solver& solver);

/// Those that a wall or a reservoir prescribes; low is above high if there are none.
/// Collective.
Range prescribed_temperatures(const Model& model, int surface, double time);

/// How far the noise can take the mean temperature of so many cells: four standard errors.
double temperature_margin(const Model& model, const StateSummary& state, Index cells);

}  // namespace binodal

// The walls and reservoirs that drive the fluid hard enough to have made it unphysical.
#pragma once

#include "diagnostics/state_summary.hpp"

namespace binodal {

/// Where and when a run has failed.
struct Failure {
  Index3 cell;
  double time;
  bool too_cold = false;  ///< below the least temperature of the equation of state
};

/// A cure for each, which names its setting. It does not communicate.
std::vector<std::string> gentler_boundaries(const Model& model, const StateSummary& state,
                                            const Failure& failure);

}  // namespace binodal

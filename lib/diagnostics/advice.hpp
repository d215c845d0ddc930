// What to change when a run has become unphysical.
#pragma once

#include "diagnostics/boundary_advice.hpp"

namespace binodal {

/// At least one cure, the likeliest first. `state` is the last summary, and `step_fraction`
/// its step over its stability limit. It does not communicate.
std::vector<std::string> advice(const Model& model, const StateSummary& state, double step_fraction,
                                const Failure& failure);

}  // namespace binodal

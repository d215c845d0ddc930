// Where the rounding of solver.precision = mixed is not hidden by the thermal noise.
#pragma once

#include "diagnostics/state_summary.hpp"

namespace binodal {

/// A warning, if there is cause for one. It does not communicate.
std::optional<std::string> rounding_shows(const Model& model, const StateSummary& state);

}  // namespace binodal

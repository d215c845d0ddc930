// What a run has to say about its open sides.
#pragma once

#include <optional>

#include "stepping/solver.hpp"

namespace binodal {

/// "x_low: liquid of 0.6 g/cm^3 at ...", for each.
std::vector<std::string> reservoir_texts(const Model& model);

/// A warning, if the other phase than a reservoir's touches its opening, or has in any step.
/// Collective.
std::optional<std::string> interface_at_opening(const Model& model, Solver& solver);

}  // namespace binodal

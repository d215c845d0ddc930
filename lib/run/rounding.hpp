// Where the rounding of solver.precision = mixed is not hidden by the thermal noise.
#pragma once

#include "run/survey.hpp"

namespace binodal {

/// A warning, if there is cause for one. It does not communicate.
std::optional<std::string> rounding_shows(const Model& model, const Survey& state);

}  // namespace binodal

// Contact angles that have moved with the temperature.
#pragma once

#include "run/survey.hpp"

namespace binodal {

/// A warning, if a wall's angle is some degrees from the one that was asked for. Collective.
std::optional<std::string> drifted_angle(const Model& model, const Survey& state,
                                         const double* temperature);

}  // namespace binodal

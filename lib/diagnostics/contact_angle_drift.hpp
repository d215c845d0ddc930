// Contact angles that have moved with the temperature.
#pragma once

#include "diagnostics/state_summary.hpp"

namespace binodal {

struct AngleDrift {
  double degrees;
  std::string warning;
};

/// The greatest, if a wall's angle is some degrees from the one that was asked for. Collective.
std::optional<AngleDrift> drifted_angle(const Model& model, const StateSummary& state,
                                        const double* temperature);

}  // namespace binodal

// The setting that both schemes' gravity shares.
#pragma once

#include <algorithm>
#include <binodal/context.hpp>

namespace binodal {

inline const Setting<std::vector<double>> kGravityAcceleration{{
    .name = "gravity.acceleration",
    .help = "The acceleration of the term gravity, one component for each axis of the grid: "
            "0, -981 is the Earth's, towards low y.",
    .unit = "cm/s^2",
}};

/// Reads it, and tells the engine.
Vector3 declare_gravity(const auto& context) {
  const auto given = context.settings[kGravityAcceleration];
  if (std::ssize(given) != context.grid.dimension) {
    context.settings.refuse(kGravityAcceleration,
                            "it needs one number for each axis, and the grid has " +
                                std::to_string(context.grid.dimension));
  }
  Vector3 acceleration = {0, 0, 0};
  std::ranges::copy(given, acceleration.begin());
  context.needs.contribute({.acceleration = acceleration, .setting = kGravityAcceleration.name()});
  return acceleration;
}

}  // namespace binodal

// The faces that a fluid cell has on walls with an energy.
#pragma once

#include "grid/boundary_values.hpp"
#include "grid/geometry.hpp"

namespace binodal {

inline constexpr int kNoValue = -1;

struct WettedFace {
  int surface;
  double weight;  ///< the wall's area and strength, over the cell's volume
  const WallDensity* wall;
  int temperature;  ///< its index in BoundaryValues if the energy follows it, or else kNoValue

  /// Per area. It stays the same function of the density all through a step.
  [[nodiscard]] WallDensity::Energy energy(double density, const BoundaryValues& values) const {
    return (temperature == kNoValue
                ? wall->staggered_energy(density)
                : wall->staggered_energy_at(density, values.at_clock(temperature)))
        .value_or(WallDensity::Energy{});
  }
};

/// Of the face that a cell has towards `sign` along an axis.
Vector3 face_position(const Grid& grid, const Index3& cell, int axis, int sign);

/// It may throw InputError.
std::vector<WettedFace> wetted_faces(const Grid& grid, const Geometry& geometry,
                                     const WallRules& rules, BoundaryValues& values,
                                     const Index3& cell);

}  // namespace binodal

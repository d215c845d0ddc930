// A slab, cylinder, sphere or ellipsoid, and the distance from its surface.
#pragma once

#include <binodal/grid.hpp>

namespace binodal {

struct Body {
  std::vector<int> axes;  ///< along any other it has no end
  Vector3 centre = {0, 0, 0};
  Vector3 semi_axes = {0, 0, 0};
  Vector3 velocity = {0, 0, 0};

  [[nodiscard]] double least_semi_axis() const;
  [[nodiscard]] double greatest_semi_axis() const;

  /// How far a cell's centre lies outside the nearest periodic image; negative within. More than
  /// `reach` away from the surface, it may be less than the truth, but is still more than `reach`.
  [[nodiscard]] double distance(const Grid& grid, const Index3& cell, double reach) const;
};

}  // namespace binodal

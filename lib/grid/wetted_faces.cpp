#include "grid/wetted_faces.hpp"

#include "grid/decomposition.hpp"

namespace binodal {

Vector3 face_position(const Grid& grid, const Index3& cell, int axis, int sign) {
  Vector3 position = {};
  for (int d = 0; d < grid.dimension; ++d) {
    const auto index =
        static_cast<double>(grid.periodic[d] ? image_index(grid, d, cell[d]) : cell[d]);
    position[d] = (index + 0.5 + (d == axis ? 0.5 * sign : 0)) * grid.spacing[d];
  }
  return position;
}

std::vector<WettedFace> wetted_faces(const Grid& grid, const Geometry& geometry,
                                     const WallRules& rules, BoundaryValues& values,
                                     const Index3& cell) {
  std::vector<WettedFace> faces;
  for (int side = 0; side < 2 * grid.dimension; ++side) {
    const int axis = axis_of(side);
    Index3 next = cell;
    next[axis] -= inward(side);
    const auto [kind, surface] = geometry.at(next);
    const WallDensity* wall = kind == Geometry::kSolid ? rules.density(surface) : nullptr;
    if (wall == nullptr) continue;
    const double area = surface == kSolidSurface ? geometry.true_area(cell, next) : 1;
    const Vector3 position = face_position(grid, cell, axis, -inward(side));
    faces.push_back({surface, area * wall->strength_at(position) / grid.spacing[axis], wall,
                     rules.energy_follows(surface) ? values.add(surface, position) : kNoValue});
  }
  return faces;
}

}  // namespace binodal

// The true area of the solids' surface, of which the grid has only a staircase of closed faces.
//
// A slope's faces count for 1/Σ|n_d| of their area, with n the level's gradient. But beside a
// square corner that gradient mixes the two sides, which each run along the grid and count in full.
// A slope or a curve is known by its steps one cell high, and by a level that changes along it.
#pragma once

#include "grid/halo.hpp"

namespace binodal {

inline Index3 stepped(Index3 cell, int axis, Index by) {
  cell[axis] += by;
  return cell;
}

/// A face between a solid cell and a fluid one.
struct SolidFace {
  Index3 solid;
  int axis;
  int outward;  ///< +1 or −1: where the fluid lies along that axis

  [[nodiscard]] Index3 fluid() const { return stepped(solid, axis, outward); }
  [[nodiscard]] SolidFace shifted(int along, int by) const {
    return {stepped(solid, along, by), axis, outward};
  }
};

/// It reads up to two cells from a face along the surface, and one beyond each of its two cells.
class SolidSurface {
 public:
  /// In a file, unlike a formula, a flat terrace may be a shallow slope that voxels have rounded.
  SolidSurface(const Grid& grid, const Halo& levels, bool is_formula)
      : grid_(grid), levels_(levels), is_formula_(is_formula) {}

  [[nodiscard]] double level(const Index3& cell) const { return *levels_.at(cell).first; }
  [[nodiscard]] bool is_solid(const Index3& cell) const { return level(cell) < 0; }
  /// Of two neighbours, one of which is solid.
  [[nodiscard]] SolidFace face_between(const Index3& cell, const Index3& next) const;

  /// The surface's area over that of the face.
  [[nodiscard]] double true_area(const SolidFace& face) const;
  /// Whether the surface slopes or has a corner there.
  [[nodiscard]] bool bends(const SolidFace& face) const;
  /// Whether it is a step of a slope or a curve.
  [[nodiscard]] bool is_step_of_slope(const SolidFace& face) const;

 private:
  [[nodiscard]] double area_by_gradient(const SolidFace& face, unsigned flat_axes) const;
  [[nodiscard]] bool exists(const SolidFace& face) const;
  [[nodiscard]] bool goes_on_level(const SolidFace& face, int along, int by) const;
  [[nodiscard]] SolidFace round_corner(const SolidFace& face, int along, int by) const;
  [[nodiscard]] bool is_step(const SolidFace& face, int along) const;
  [[nodiscard]] bool is_exact(const SolidFace& face) const;
  [[nodiscard]] bool is_flat(const SolidFace& face, int along) const;

  const Grid& grid_;
  const Halo& levels_;
  bool is_formula_;
};

/// Calls visit(face) for those that are the high face of one of this rank's cells.
template <class Visit>
void for_each_solid_face(const Grid& grid, const SolidSurface& surface, Visit visit) {
  grid.local.for_each([&](const Index3& cell, Index /*offset*/) {
    for (int axis = 0; axis < grid.dimension; ++axis) {
      const Index3 next = stepped(cell, axis, 1);
      if (surface.is_solid(cell) != surface.is_solid(next)) visit(surface.face_between(cell, next));
    }
  });
}

}  // namespace binodal

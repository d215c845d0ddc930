#include "grid/solid_surface.hpp"

#include <cmath>

namespace binodal {

SolidFace SolidSurface::face_between(const Index3& cell, const Index3& next) const {
  const int axis = cell[0] != next[0] ? 0 : cell[1] != next[1] ? 1 : 2;
  const int towards_next = next[axis] > cell[axis] ? 1 : -1;
  return is_solid(cell) ? SolidFace{cell, axis, towards_next}
                        : SolidFace{next, axis, -towards_next};
}

double SolidSurface::true_area(const SolidFace& face) const {
  unsigned flat_axes = 0;
  SolidFace clear = face;  // of a corner, which would also spoil the slope along the third axis
  for (int along = 0; along < grid_.dimension; ++along) {
    if (along == face.axis || !is_flat(face, along)) continue;
    flat_axes |= 1U << along;
    const int inwards =
        (exists(face.shifted(along, 1)) ? 1 : 0) - (exists(face.shifted(along, -1)) ? 1 : 0);
    clear = face.shifted(along, inwards);
  }
  return area_by_gradient(clear, flat_axes);
}

bool SolidSurface::bends(const SolidFace& face) const { return area_by_gradient(face, 0) < 0.95; }

bool SolidSurface::is_step_of_slope(const SolidFace& face) const {
  for (int along = 0; along < grid_.dimension; ++along) {
    if (along != face.axis && is_step(face, along) && !is_flat(face, along)) return true;
  }
  return false;
}

// The normal is the sum of the two cells' centred gradients, which also suits a file of ±1.
double SolidSurface::area_by_gradient(const SolidFace& face, unsigned flat_axes) const {
  double length = 0;
  double sum = 0;
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if ((flat_axes >> axis & 1U) != 0) continue;
    const auto rise = [&](const Index3& cell) {
      return level(stepped(cell, axis, 1)) - level(stepped(cell, axis, -1));
    };
    const double slope = std::abs(rise(face.solid) + rise(face.fluid())) / grid_.spacing[axis];
    length = std::hypot(length, slope);
    sum += slope;
  }
  return sum > 0 ? length / sum : 1;
}

bool SolidSurface::exists(const SolidFace& face) const {
  return is_solid(face.solid) && !is_solid(face.fluid());
}

// Whether the next face lies in the same plane, and the surface at the same height. A convex corner
// disturbs the level only in the solid, and a concave one only in the fluid.
bool SolidSurface::goes_on_level(const SolidFace& face, int along, int by) const {
  const SolidFace next = face.shifted(along, by);
  const double round_off = 1e-12 * (level(face.fluid()) - level(face.solid));
  return exists(next) && (std::abs(level(next.solid) - level(face.solid)) <= round_off ||
                          std::abs(level(next.fluid()) - level(face.fluid())) <= round_off);
}

// The face on which the surface goes on, where it leaves this one's plane.
SolidFace SolidSurface::round_corner(const SolidFace& face, int along, int by) const {
  const Index3 ahead = stepped(face.fluid(), along, by);
  return is_solid(ahead) ? SolidFace{ahead, along, -by} : SolidFace{face.solid, along, by};
}

// It is one cell high: both cells on one side of it are solid, and both on the other are not.
bool SolidSurface::is_step(const SolidFace& face, int along) const {
  const auto solid_cells = [&](const SolidFace& beside) {
    return (is_solid(beside.solid) ? 1 : 0) + (is_solid(beside.fluid()) ? 1 : 0);
  };
  return std::abs(solid_cells(face.shifted(along, 1)) - solid_cells(face.shifted(along, -1))) == 2;
}

// Whether the level would show a slope between two steps. One that only takes two values does not.
bool SolidSurface::is_exact(const SolidFace& face) const {
  return is_formula_ &&
         (level(face.shifted(face.axis, -face.outward).solid) != level(face.solid) ||
          level(face.shifted(face.axis, face.outward).fluid()) != level(face.fluid()));
}

// Three faces in a level row are flat, and so are fewer between two corners whose other sides are
// level too.
bool SolidSurface::is_flat(const SolidFace& face, int along) const {
  const bool may_be_terraced = !is_exact(face);
  if (may_be_terraced && is_step(face, along)) return false;
  int row = 1;
  int square_corners = 0;
  for (const int by : {-1, 1}) {
    int faces = 0;
    while (faces < 2 && goes_on_level(face.shifted(along, faces * by), along, by)) ++faces;
    row += faces;
    const SolidFace last = face.shifted(along, faces * by);
    if (faces == 2 || exists(last.shifted(along, by))) continue;
    const SolidFace side = round_corner(last, along, by);
    if (may_be_terraced && faces == 0 && is_step(side, face.axis)) return false;
    const int away = side.solid == last.solid ? -face.outward : face.outward;
    if (goes_on_level(side, face.axis, away)) ++square_corners;
  }
  return row >= 3 || square_corners == 2;
}

}  // namespace binodal

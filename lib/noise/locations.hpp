// The global numbering of faces and nodes, on which the noise depends in place of the rank.
// Location i is the high side of cell i, so a low wall is location −1.
#pragma once

#include <binodal/grid.hpp>
#include <cstdint>

#include "grid/decomposition.hpp"

namespace binodal {

inline Index location_index(const Grid& grid, int axis, Index index) {
  const bool is_inside = index >= 0 && index < grid.cells[axis];
  return is_inside || !grid.periodic[axis] ? index : image_index(grid, axis, index);
}

/// The number of a location within its plane across the grid's last axis.
inline std::uint32_t code_in_plane(const Grid& grid, const Index3& location) {
  const Index row = grid.dimension == 3 ? location_index(grid, 1, location[1]) + 1 : 0;
  const Index in_row = grid.cells[0] + (grid.open[0][kHigh] ? 2 : 1);  // a reservoir has noise too
  return static_cast<std::uint32_t>(location_index(grid, 0, location[0]) + 1 + in_row * row);
}

inline std::uint32_t plane_code(const Grid& grid, const Index3& location) {
  const int axis = grid.dimension - 1;
  return axis == 0 ? 0 : static_cast<std::uint32_t>(location_index(grid, axis, location[axis]) + 1);
}

/// Whole rows of locations in one x-y plane.
struct Locations {
  Box box;
  const std::uint32_t* codes;  ///< code_in_plane of each, and readable for a vector beyond
};

}  // namespace binodal

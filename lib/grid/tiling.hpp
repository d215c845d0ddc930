// A rank's box is swept tile by tile, a tile plane by plane, and a plane a few rows at a time. A
// tile's planes fit the second-level cache and a batch of rows the first. No result depends on it.
#pragma once

#include <algorithm>
#include <binodal/grid.hpp>
#include <vector>

namespace binodal {

/// Between (x, y, z) and (column, row, plane), either way. In 2D a plane is one row, and y counts
/// the planes; in 1D there is one plane.
template <class T>
std::array<T, 3> swept(const std::array<T, 3>& along, int dimension) {
  return dimension == 2 ? std::array<T, 3>{along[0], along[2], along[1]} : along;
}

/// All in the order column, row, plane.
struct Tile {
  Box cells;
  Index3 ghosts;  ///< on each side; none in a direction that the grid lacks
  int pitch;      ///< a row with its ghosts, in whole packs
  int rows_per_batch;

  [[nodiscard]] Index end(int direction) const {
    return cells.start[direction] + cells.size[direction];
  }
  /// Fluxes are needed from one before the first cell, where the grid has that direction.
  [[nodiscard]] Index first_face(int direction) const {
    return cells.start[direction] - (ghosts[direction] > 0 ? 1 : 0);
  }
  [[nodiscard]] Index plane_size() const { return pitch * (cells.size[1] + 2 * ghosts[1]); }
  /// Where a row, with its ghosts, starts in a plane.
  [[nodiscard]] Index row_offset(Index row) const {
    return pitch * (row - cells.start[1] + ghosts[1]);
  }
  /// Calls visit(first_row, rows) for the batches that cover [begin, end).
  template <class Visit>
  void for_each_batch(Index begin, Index end, Visit&& visit) const {
    for (Index row = begin; row < end; row += rows_per_batch) {
      visit(row, static_cast<int>(std::min<Index>(rows_per_batch, end - row)));
    }
  }
};

/// No batch has more points.
inline constexpr int kMaxBatch = 528;

std::vector<Tile> make_tiles(const Grid& grid, int stencil_width);

}  // namespace binodal

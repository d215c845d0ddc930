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

/// What a scheme asks of the sweep.
struct SweepShape {
  int width;          ///< the cells that it reads beyond a tile
  int ring;           ///< the planes that it keeps
  int lead;           ///< 1 if it needs noise in the cells beyond a tile's last faces, or else 0
  int bytes_a_point;  ///< all that it keeps of a point in a plane
};

/// All in the order column, row, plane.
struct Tile {
  Box cells;
  Index3 ghosts;  ///< on each side; none in a direction that the grid lacks
  int pitch;      ///< a row with its ghosts, in whole packs
  int rows_per_batch;
  int ring;  ///< as in SweepShape, or 1 in 1D
  int lead;  ///< as in SweepShape

  [[nodiscard]] Index end(int direction) const {
    return cells.start[direction] + cells.size[direction];
  }
  /// Fluxes are needed from one before the first cell, where the grid has that direction.
  [[nodiscard]] Index first_face(int direction) const {
    return cells.start[direction] - (ghosts[direction] > 0 ? 1 : 0);
  }
  /// A stage visits the planes from this one on, and in each the rows from first_face(1) up to
  /// end_of_visit().
  [[nodiscard]] Index first_visit() const { return first_face(2) - (ghosts[2] > 0 ? lead : 0); }
  [[nodiscard]] Index end_of_visit() const { return end(1) + (ghosts[1] > 0 ? lead : 0); }
  [[nodiscard]] Index plane_size() const { return pitch * (cells.size[1] + 2 * ghosts[1]); }
  /// Where a plane starts in an array that keeps two.
  [[nodiscard]] Index alternating(Index plane) const { return (plane & 1) * plane_size(); }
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

/// The rows of a batch.
struct Rows {
  const Tile& tile;
  Index plane;
  Index first;
  int count;

  /// The first axis along which their fluxes are needed.
  [[nodiscard]] int first_axis(int dimension) const {
    return plane < tile.cells.start[2] ? dimension - 1 : 0;
  }
  /// Without any beyond the tile's end.
  [[nodiscard]] Rows clipped() const {
    return {tile, plane, first, static_cast<int>(std::min<Index>(count, tile.end(1) - first))};
  }
};

/// Where the tile's part of a row starts in an array over Grid::local.
inline Index first_cell(const Grid& grid, const Tile& tile, Index row, Index plane) {
  return grid.local.offset(swept(Index3{tile.cells.start[0], row, plane}, grid.dimension));
}

/// No batch has more points.
inline constexpr int kMaxBatch = 528;

std::vector<Tile> make_tiles(const Grid& grid, const SweepShape& shape);

}  // namespace binodal

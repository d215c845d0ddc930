// A rank's box is traversed tile by tile, a tile plane by plane, and a plane a few rows at a time.
// A tile's planes fit the second-level cache and a batch of rows the first. No result depends on
// it.
#pragma once

#include <algorithm>
#include <binodal/grid.hpp>
#include <vector>

namespace binodal {

/// Between (x, y, z) and (column, row, plane), either way. In 2D a plane is one row, and y counts
/// the planes; in 1D there is one plane.
template <class T>
std::array<T, 3> in_loop_order(const std::array<T, 3>& along, int dimension) {
  return dimension == 2 ? std::array<T, 3>{along[0], along[2], along[1]} : along;
}

/// What a scheme asks of the pass.
struct PassShape {
  int width;           ///< the cells that it reads beyond a tile
  int ring;            ///< the planes that it keeps
  int lead;            ///< 1 if it needs noise in the cells beyond a tile's last faces, or else 0
  int values_a_point;  ///< all that it keeps of a point in a plane
  int lanes;           ///< of its packs
};

/// Planes that are visited at once: several in 2D, and otherwise one.
struct Planes {
  Index first;
  int count = 1;

  [[nodiscard]] Index end() const { return first + count; }
  Planes operator+(Index shift) const { return {first + shift, count}; }
};

struct Rows;

/// All in the order column, row, plane.
struct Tile {
  Box cells;
  Index3 ghosts;       ///< on each side; none in a direction that the grid lacks
  int pitch;           ///< a row with its ghosts and padding
  int row_unit;        ///< the rows that fill whole packs: 1 or 2
  int rows_per_batch;  ///< at most
  int ring;            ///< at least as in PassShape, or 1 in 1D
  int behind;          ///< the planes before a visit's first that it reads
  int lead;            ///< as in PassShape

  [[nodiscard]] bool planes_are_rows() const { return ghosts[1] == 0; }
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

  [[nodiscard]] Index first_row() const { return cells.start[1] - ghosts[1]; }
  /// The nearest rows at or before, and at or after, `row` that start a pack.
  [[nodiscard]] Index row_before(Index row) const {
    return row - ((row - first_row()) & (row_unit - 1));
  }
  [[nodiscard]] Index row_after(Index row) const { return row_before(row + row_unit - 1); }
  [[nodiscard]] Index plane_rows() const { return row_after(end(1) + ghosts[1]) - first_row(); }
  [[nodiscard]] Index plane_size() const { return pitch * plane_rows(); }
  /// Where a row, with its ghosts, starts in a plane.
  [[nodiscard]] Index row_offset(Index row) const { return pitch * (row - first_row()); }
  /// Where a plane lies in the ring.
  [[nodiscard]] int place(Index plane) const {
    const auto count = static_cast<unsigned>(plane - cells.start[2] + ghosts[2]);
    return static_cast<int>(count % static_cast<unsigned>(ring));
  }
  /// Where a plane starts in an array that keeps a visit's planes and one beside them.
  [[nodiscard]] Index kept(Index plane) const {
    return planes_are_rows() ? Index{place(plane)} * pitch : (plane & 1) * plane_size();
  }
  /// The rows of what is the same in every plane: those of a plane, or in 2D of a batch.
  [[nodiscard]] Index pattern_rows() const {
    return planes_are_rows() ? rows_per_batch : plane_rows();
  }

  /// The visit that starts at `plane`. A batch's neighbours must all lie the same steps away, so
  /// planes go one by one where their stencil would reach round the ring's end.
  [[nodiscard]] Planes visit_from(Index plane) const {
    if (!planes_are_rows() || plane < cells.start[2] || place(plane) < behind) return {plane};
    const Index room = std::min(ring - ghosts[2] - place(plane), end(2) - plane);
    return {plane, static_cast<int>(std::clamp<Index>(room, 1, rows_per_batch))};
  }
  /// Calls visit(planes) for each of those, from first_visit() on.
  template <class Visit>
  void for_each_visit(Visit&& visit) const {
    for (Planes planes = visit_from(first_visit()); planes.first < end(2);
         planes = visit_from(planes.end())) {
      visit(planes);
    }
  }
  /// Calls visit(rows) for batches that cover the rows [begin, end) of the planes. To fill their
  /// packs, they may have a row more at either end.
  template <class Visit>
  void for_each_batch(Planes planes, Index begin, Index end, Visit&& visit) const;
};

/// The rows of a batch: of one plane, or in 2D the one row of each of `count` planes.
struct Rows {
  const Tile& tile;
  Index plane;
  Index first;
  int count;

  [[nodiscard]] Index row_at(int n) const { return tile.planes_are_rows() ? first : first + n; }
  [[nodiscard]] Index plane_at(int n) const { return tile.planes_are_rows() ? plane + n : plane; }
  [[nodiscard]] Planes planes() const { return {plane, tile.planes_are_rows() ? count : 1}; }
  /// Its points, ghosts and padding included, by column, row and plane.
  [[nodiscard]] Box points() const {
    return {{tile.cells.start[0] - tile.ghosts[0], first, plane},
            {tile.pitch, count / planes().count, planes().count}};
  }
  /// The numbers n, from the first to before the second, of the tile's own rows.
  [[nodiscard]] std::array<int, 2> own() const {
    const int along = tile.planes_are_rows() ? 2 : 1;
    const Index from = along == 2 ? plane : first;
    if (along == 1 && (plane < tile.cells.start[2] || plane >= tile.end(2))) return {0, 0};
    return {static_cast<int>(std::clamp<Index>(tile.cells.start[along] - from, 0, count)),
            static_cast<int>(std::clamp<Index>(tile.end(along) - from, 0, count))};
  }
  /// Without any packs beyond the tile's last row.
  [[nodiscard]] Rows clipped() const {
    if (tile.planes_are_rows()) return *this;
    const Index most = tile.row_after(tile.end(1)) - first;
    return {tile, plane, first, static_cast<int>(std::min<Index>(count, most))};
  }
};

template <class Visit>
void Tile::for_each_batch(Planes planes, Index begin, Index end, Visit&& visit) const {
  if (planes_are_rows()) return visit(Rows{*this, planes.first, begin, planes.count});
  end = row_after(end);
  for (Index row = row_before(begin); row < end; row += rows_per_batch) {
    const auto count = static_cast<int>(std::min<Index>(rows_per_batch, end - row));
    visit(Rows{*this, planes.first, row, count});
  }
}

/// Where the tile's part of a row starts in an array over Grid::local.
inline Index first_cell(const Grid& grid, const Tile& tile, Index row, Index plane) {
  return grid.local.offset(in_loop_order(Index3{tile.cells.start[0], row, plane}, grid.dimension));
}

/// No batch has more points in double precision, or twice as many in single.
inline constexpr int kMaxBatch = 528;

/// On several ranks the first needs no cell of another until its last planes, if that costs little.
std::vector<Tile> make_tiles(const Grid& grid, const PassShape& shape);

}  // namespace binodal

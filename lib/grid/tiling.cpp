#include "grid/tiling.hpp"

#include <unistd.h>

#include <binodal/stencil.hpp>

namespace binodal {
namespace {

// In doubles; twice as many floats fit.
constexpr Index kBatchPoints = 288;  // more hardly saves calls, and overflows the first-level cache
constexpr Index kRingPoints = 3000;  // in 2D: the longer the ring, the fewer rows go one by one
constexpr Index kLongestRow = kMaxBatch - 4 * kMaxStencilWidth;

/// The most that a rank's work may grow by the tiles that are cut to hide the halo's exchange.
constexpr double kWorthOfOverlap = 0.08;

Index rounded_up(Index count, Index unit) { return (count + unit - 1) / unit * unit; }

/// The size of the pieces, as equal as can be and at most `most`, that `cells` falls into.
Index piece_size(Index cells, Index most) {
  const Index pieces = (cells + most - 1) / most;
  return (cells + pieces - 1) / pieces;
}

class Tiler {
 public:
  Tiler(const Grid& grid, const PassShape& shape)
      : grid_(grid),
        shape_(shape),
        box_{in_loop_order(grid.local.start, grid.dimension),
             in_loop_order(grid.local.size, grid.dimension)},
        ghosts_{shape.width, grid.dimension == 3 ? shape.width : 0,
                grid.dimension > 1 ? shape.width : 0},
        density_(shape.lanes / kLanes) {}

  /// Long rows stream best from memory, but a tile of few rows computes mostly its border.
  [[nodiscard]] std::vector<Tile> for_the_caches() const {
    const Index points = plane_points();
    const Index longest = grid_.dimension == 3 ? std::min<Index>(points / 16, kLongestRow / 2)
                                               : density_ * kLongestRow;
    const Index columns = piece_size(box_.size[0], longest);
    const Index most_rows = points / pitch_for(columns) - 2 * shape_.width - (density_ - 1);
    const Index rows = piece_size(box_.size[1], std::max<Index>(most_rows, 1));

    std::vector<Tile> tiles;
    for (Index row = 0; row < box_.size[1]; row += rows) {
      for (Index column = 0; column < box_.size[0]; column += columns) {
        tiles.push_back(tile_of({{box_.start[0] + column, box_.start[1] + row, box_.start[2]},
                                 {std::min(columns, box_.size[0] - column),
                                  std::min(rows, box_.size[1] - row), box_.size[2]}}));
      }
    }
    return tiles;
  }

  /// Moves to the front the core of the tile that loses least by it.
  void put_core_first(std::vector<Tile>& tiles) const {
    double least = 0;
    for (const Tile& tile : tiles) least += kWorthOfOverlap * work_of(tile);
    std::vector<Tile> best;
    auto replaced = tiles.end();
    for (auto tile = tiles.begin(); tile != tiles.end(); ++tile) {
      const std::vector<Tile> parts = core_and_rest(tile->cells);
      double extra = -work_of(*tile);
      for (const Tile& part : parts) extra += work_of(part);
      if (parts.empty() || extra >= least) continue;
      least = extra;
      best = parts;
      replaced = tile;
    }
    if (best.empty()) return;
    tiles.erase(replaced);
    tiles.insert(tiles.begin(), best.begin(), best.end());
  }

 private:
  /// Such that all that a pass keeps of a plane fits the second-level cache.
  [[nodiscard]] Index plane_points() const {
    Index cache = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
    cache = sysconf(_SC_LEVEL2_CACHE_SIZE);
#endif
    const Index fitting = cache / Index{sizeof(double)} / shape_.values_a_point;
    return density_ * std::min(std::max<Index>(fitting, 1400), kRoom / shape_.ring);
  }

  /// In 3D, two rows may share a pack.
  [[nodiscard]] int pitch_for(Index columns) const {
    const Index unit = grid_.dimension == 3 ? shape_.lanes / 2 : shape_.lanes;
    return static_cast<int>(rounded_up(std::max<Index>(columns + 2 * shape_.width, kLanes), unit));
  }

  [[nodiscard]] Tile tile_of(const Box& cells) const {
    const int pitch = pitch_for(cells.size[0]);
    const int unit = pitch % shape_.lanes == 0 ? 1 : 2;
    Index rows = unit * std::max<Index>(1, density_ * kBatchPoints / pitch / unit);
    Index ring = grid_.dimension > 1 ? shape_.ring : 1;
    if (grid_.dimension < 3) rows = piece_size(cells.size[2], rows);
    if (grid_.dimension == 2 && rows > 1) {
      ring = std::max(ring + rows,
                      std::min(cells.size[2] + 2 * ghosts_[2], density_ * kRingPoints / pitch));
    }
    return {.cells = cells,
            .ghosts = ghosts_,
            .pitch = pitch,
            .row_unit = unit,
            .rows_per_batch = static_cast<int>(rows),
            .ring = static_cast<int>(ring),
            .behind = std::max(1, shape_.ring - shape_.width - 1),
            .lead = shape_.lead};
  }

  /// In points. A border takes about as long as 1.6 more rows or planes would.
  static double work_of(const Tile& tile) {
    double work = tile.pitch;
    for (const int d : {1, 2}) {
      work *= static_cast<double>(tile.cells.size[d]) + (tile.ghosts[d] > 0 ? 1.6 : 0);
    }
    return work;
  }

  [[nodiscard]] bool borders_another_rank(int direction, Side side) const {
    const int axis = in_loop_order(std::array{0, 1, 2}, grid_.dimension)[direction];
    const Index start = grid_.local.start[axis];
    const bool has_low = start > 0;
    const bool has_high = start + grid_.local.size[axis] < grid_.cells[axis];
    return grid_.periodic[axis] ? has_low || has_high : side == kLow ? has_low : has_high;
  }

  /// The core keeps its last planes, since it reaches them last. Empty if there is none.
  [[nodiscard]] std::vector<Tile> core_and_rest(Box core) const {
    std::vector<Tile> parts;
    for (const int d : {2, 1, 0}) {
      for (const Side side : {kLow, kHigh}) {
        if (!borders_another_rank(d, side) || (d == 2 && side == kHigh)) continue;
        const Index gap = side == kLow
                              ? core.start[d] - box_.start[d]
                              : box_.start[d] + box_.size[d] - core.start[d] - core.size[d];
        const Index cut = shape_.width - gap;
        if (cut <= 0) continue;
        if (cut >= core.size[d]) return {};
        Box rest = core;
        rest.size[d] = cut;
        core.size[d] -= cut;
        (side == kLow ? core : rest).start[d] += side == kLow ? cut : core.size[d];
        parts.push_back(tile_of(rest));
      }
    }
    parts.insert(parts.begin(), tile_of(core));
    return parts;
  }

  static constexpr Index kRoom = detail::kFieldStride<double> - Index{2} * kMaxBatch;

  const Grid& grid_;
  const PassShape& shape_;
  Box box_;
  Index3 ghosts_;
  Index density_;  ///< the values in the room of a double
};

}  // namespace

std::vector<Tile> make_tiles(const Grid& grid, const PassShape& shape) {
  const Tiler tiler(grid, shape);
  std::vector<Tile> tiles = tiler.for_the_caches();
  if (grid.ranks > 1) tiler.put_core_first(tiles);
  return tiles;
}

}  // namespace binodal

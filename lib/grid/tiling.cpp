#include "grid/tiling.hpp"

#include <unistd.h>

#include <binodal/stencil.hpp>

namespace binodal {
namespace {

constexpr int kBatchPoints = 256;  // more hardly saves calls, and overflows the first-level cache

/// The points of a plane such that all that a sweep keeps of it takes 2/3 of the second-level
/// cache.
Index plane_points(const SweepShape& shape) {
  Index cache = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
  cache = sysconf(_SC_LEVEL2_CACHE_SIZE);
#endif
  const Index room = (detail::kFieldStride - 2 * kMaxBatch) / shape.ring;
  return std::min(std::max<Index>(2 * cache / 3 / shape.bytes_a_point, 1000), room);
}

/// The size of the pieces, as equal as can be and at most `most`, that `cells` falls into.
Index piece_size(Index cells, Index most) {
  const Index pieces = (cells + most - 1) / most;
  return (cells + pieces - 1) / pieces;
}

}  // namespace

std::vector<Tile> make_tiles(const Grid& grid, const SweepShape& shape) {
  const int dimension = grid.dimension;
  const Box box = {swept(grid.local.start, dimension), swept(grid.local.size, dimension)};
  const Index width = shape.width;
  const Index3 ghosts = {width, dimension == 3 ? width : 0, dimension > 1 ? width : 0};

  // Long rows stream best from memory, but a tile of few rows computes mostly its border.
  const Index points = plane_points(shape);
  const Index columns =
      piece_size(box.size[0], dimension == 3 ? points / 12 : kMaxBatch - 4 * kMaxStencilWidth);
  const Index widest = whole_packs(columns + 2 * width);
  const Index rows = piece_size(box.size[1], std::max<Index>(points / widest - 2 * width, 1));

  std::vector<Tile> tiles;
  for (Index row = 0; row < box.size[1]; row += rows) {
    for (Index column = 0; column < box.size[0]; column += columns) {
      const Box cells = {{box.start[0] + column, box.start[1] + row, box.start[2]},
                         {std::min(columns, box.size[0] - column),
                          std::min(rows, box.size[1] - row), box.size[2]}};
      const auto pitch = static_cast<int>(whole_packs(cells.size[0] + 2 * width));
      tiles.push_back({cells, ghosts, pitch, std::max(1, kBatchPoints / pitch),
                       dimension > 1 ? shape.ring : 1, shape.lead});
    }
  }
  return tiles;
}

}  // namespace binodal

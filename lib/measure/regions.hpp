// The connected regions of liquid and of vapour.
#pragma once

#include <binodal/grid.hpp>
#include <cstdint>
#include <vector>

#include "grid/neighbours.hpp"

namespace binodal {

struct Region {
  bool liquid;
  bool spans;  ///< it joins its own image, touches two opposite walls, or fills a closed pore
  Index cells;
  Vector3 centre;  ///< inside the box; undefined along an axis around which it wraps
  std::array<std::array<bool, 2>, 3> touches = {};  ///< [axis][side], where the fluid ends
  Index first_cell = 0;                             ///< its offset in an array over the whole grid
};

/// [axis][layer]: bit `side` is set if the fluid ends on that side of the layer.
using LayerEnds = std::array<std::vector<std::uint8_t>, 3>;

/// Each rank labels its own cells and compares its faces with its neighbours'. Rank 0 then joins
/// the pieces, of which it sees only a few numbers each. All calls are collective.
class RegionFinder {
 public:
  explicit RegionFinder(const Grid& grid);

  static double memory_needed(const Grid& grid);

  /// Cells connect through their faces, and are liquid above `threshold`. Rank 0 gets the regions,
  /// the largest first and equal ones in the order of their first cells. The others get none.
  std::vector<Region> find(const double* density, double threshold);

 private:
  const Grid& grid_;
  Neighbours neighbours_;
  LayerEnds ends_;
  std::vector<std::int32_t> labels_;
};

}  // namespace binodal

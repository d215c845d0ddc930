// Where the pass meets walls, solids and reservoirs: for each plane of each tile, the kind of
// every cell, and lists of the few locations that need more. A location is its offset in the plane.
#pragma once

#include <algorithm>
#include <functional>

#include "grid/tiling.hpp"
#include "grid/wetted_faces.hpp"
#include "rhs/model.hpp"

namespace binodal::staggered {

/// Beside fluid or a reservoir.
struct SolidCell {
  int offset;
  int surface;
  int temperature;  ///< its index in BoundaryValues, or kNoValue
};

/// A fluid cell, once for each face that it has on a wall with an energy.
struct WettedCell {
  int offset;
  WettedFace face;
};

struct ReservoirCell {
  int offset;
  int side;
  std::array<Geometry::Kind, 3> beyond;  ///< the cell across each of its high faces
  bool touches_own;                      ///< it borders the fluid, within a cell of the tile
};

/// A face between a fluid cell and a cell of another kind.
struct Facet {
  int offset;
  int axis;
  int inward;  ///< +1 if the fluid is on its high side, or else −1
  int surface;
  int flux;  ///< the index of its heat flux in BoundaryValues, or kNoValue
  double true_area;
};

/// The lists are in the order of their offsets.
struct BoundaryPlane {
  std::vector<std::int8_t> kinds;
  std::vector<SolidCell> solid;
  std::vector<WettedCell> wetted;
  std::vector<ReservoirCell> reservoir;
  std::vector<Facet> openings;
  std::array<std::vector<Facet>, 3> own_facets;  ///< by axis, the openings included
};

class BoundaryMap {
 public:
  /// Collective. It is empty on a grid without any boundary.
  BoundaryMap(const Model& model, const std::vector<Tile>& tiles);
  static double memory_needed(const Model& model);

  [[nodiscard]] const BoundaryPlane& at(const Tile& tile, Index plane) const {
    return planes_[&tile - first_tile_][plane - tile.cells.start[2] + tile.ghosts[2]];
  }
  /// Calls visit(location, plane, i) for the locations of a batch in the list that `list_of` a
  /// BoundaryPlane gives, with i the location's place in the batch.
  template <class ListOf, class Visit>
  void for_each_in(const Rows& rows, ListOf list_of, Visit&& visit) const {
    const Planes planes = rows.planes();
    const Index first = rows.tile.row_offset(rows.first);
    const Index points = Index{rows.count / planes.count} * rows.tile.pitch;
    for (int n = 0; n < planes.count; ++n) {
      const auto& locations = std::invoke(list_of, at(rows.tile, planes.first + n));
      const auto is_before = [&](const auto& location) { return location.offset < first; };
      for (auto location = first == 0 ? locations.begin()
                                      : std::ranges::partition_point(locations, is_before);
           location != locations.end() && location->offset < first + points; ++location) {
        visit(*location, planes.first + n, n * points + location->offset - first);
      }
    }
  }

 private:
  const Tile* first_tile_;
  std::vector<std::vector<BoundaryPlane>> planes_;  ///< for each tile
};

}  // namespace binodal::staggered

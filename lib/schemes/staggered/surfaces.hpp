// The walls as the sweep meets them: solid cells that hold a wall's properties, and the fluid cells
// that a wall's energy acts on.
#pragma once

#include <binodal/wall_density.hpp>
#include <vector>

#include "rhs/plane_ring.hpp"

namespace binodal::staggered {

class Surfaces {
 public:
  Surfaces(const Model& model, const std::vector<Tile>& tiles);
  static double memory_needed(const Model& model);

  /// For a plane that has just been gathered into `fields`: marks its fluid, and gives the solid
  /// cells beside that their properties.
  void mark(const Tile& tile, Index plane, double* fields) const;
  /// Adds A φ(ρ) and A φ′(ρ) of a batch to two rows.
  void add_wall_energy(const Rows& rows, const double* density, detail::Sum& stored) const;

 private:
  struct SolidCell {
    int offset;  ///< in the plane
    const Wall* wall;
  };
  struct WettedCell {
    int offset;
    double area;  ///< over the cell's volume
    const WallDensity* wall;
  };
  struct Plane {
    std::vector<std::uint8_t> is_fluid;
    std::vector<SolidCell> solid;
    std::vector<WettedCell> wetted;  ///< by offset
  };

  [[nodiscard]] Plane survey(const Tile& tile, Index plane) const;
  [[nodiscard]] const Plane& at(const Tile& tile, Index plane) const {
    return planes_[&tile - first_tile_][plane - tile.cells.start[2] + tile.ghosts[2]];
  }

  const Model& model_;
  const Grid& grid_;
  const Tile* first_tile_;
  std::vector<std::vector<Plane>> planes_;  ///< for each tile
};

}  // namespace binodal::staggered

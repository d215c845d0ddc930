// Ghost cells behind walls. They are loaded as mirror images, which leaves the pressure and the
// transport coefficients even; this makes the fields that a wall fixes odd, and slopes the density.
// No-slip makes v − v_wall odd. Slip makes the normal velocity odd and the tangential ones even. An
// isothermal wall makes T − T_wall odd, and ρ∇²ρ is even. So a stress does work only on a sliding
// wall.
#pragma once

#include <binodal/wall_density.hpp>
#include <vector>

#include "rhs/plane_ring.hpp"

namespace binodal::collocated {

template <class Real>
class WallGhosts {
 public:
  using Ring = PlaneAddresses<Real>;

  explicit WallGhosts(const Model& model);

  /// For planes that have just been loaded: their columns and rows behind walls, and all of those
  /// that lie beyond the high wall.
  void fix_planes(const Ring& ring, Planes planes);
  /// The planes before the low wall, which have to wait until those inside are loaded.
  void fix_planes_below(const Ring& ring);
  /// For planes whose terms have just derived their own fields; likewise.
  void mirror_own_fields(const Ring& ring, Planes planes) const;

 private:
  struct OddField {
    std::ptrdiff_t offset;
    double twice_fixed_value;
  };
  struct Rule {
    int direction;  ///< column, row or plane
    Index inside;   ///< the cell next to the wall
    Index outward;  ///< ±1
    double spacing;
    std::vector<OddField> odd_fields;
    const WallDensity* density;

    [[nodiscard]] Index layer(int depth) const { return inside + depth * outward; }
    /// How many of its layers a tile holds.
    [[nodiscard]] Index depth_in(const Tile& tile) const {
      const Index edge = outward < 0 ? tile.cells.start[direction] : tile.end(direction) - 1;
      return tile.ghosts[direction] + outward * (edge - inside);
    }
  };
  /// The points of one layer in one plane.
  struct Layer {
    Real* first;
    Index count;
    Index stride;
  };

  static Layer layer_at(const Ring& ring, Index plane, int direction, Index index);
  void fix(const Rule& rule, const Ring& ring, Index plane, int depth);
  void mirror(const Rule& rule, const Ring& ring, Index plane) const;

  std::vector<Rule> rules_;
  int field_count_;
  std::array<std::vector<double>, 3> scratch_;
};

}  // namespace binodal::collocated

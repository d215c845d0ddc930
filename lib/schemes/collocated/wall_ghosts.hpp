// Ghost cells behind walls. They are loaded as mirror images, which leaves the pressure and the
// transport coefficients even; this makes the fields that a wall fixes odd, and slopes the density.
#pragma once

#include <binodal/wall_density.hpp>
#include <vector>

#include "rhs/plane_ring.hpp"

namespace binodal::collocated {

class WallGhosts {
 public:
  explicit WallGhosts(const Model& model);

  /// For a plane that has just been loaded: its columns and rows behind walls, and the plane itself
  /// if it lies beyond the high wall.
  void fix_plane(const PlaneAddresses& planes, Index plane);
  /// The planes before the low wall, which have to wait until those inside are loaded.
  void fix_planes_below(const PlaneAddresses& planes);

  /// Fills the terms' own fields if the plane lies behind a wall, and says whether it does.
  [[nodiscard]] bool mirror_own_fields_into(const PlaneAddresses& planes, Index plane) const;
  void mirror_own_fields_within(const PlaneAddresses& planes, Index plane) const;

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
    [[nodiscard]] Index depth_in(const Tile& tile) const;
  };
  /// The points of one layer in one plane.
  struct Layer {
    double* first;
    Index count;
    Index stride;
  };

  static Layer layer_at(const PlaneAddresses& planes, Index plane, int direction, Index index);
  void fix(const Rule& rule, const PlaneAddresses& planes, Index plane, int depth);
  void mirror_own_fields(const Rule& rule, const PlaneAddresses& planes, Index plane) const;

  std::vector<Rule> rules_;
  int field_count_;
  std::array<std::vector<double>, 3> scratch_;
};

}  // namespace binodal::collocated

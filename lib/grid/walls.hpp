// What holds on each wall. A ghost cell mirrors the cell that lies as far inside.
#pragma once

#include <binodal/stencil.hpp>
#include <binodal/wall_density.hpp>
#include <memory>

namespace binodal {

/// Sets Grid::periodic and Grid::walls.
void read_walls(const Settings& settings, Grid& grid);

/// The value to which a wall across `axis` holds a field, which is then odd about that value. None
/// for a field that is even.
std::optional<double> fixed_value(const Wall& wall, int axis, Field field);

/// The density modules of the walls.
class WallRules {
 public:
  explicit WallRules(const ModuleContext& context);

  /// Null for a neutral wall, where the density is even.
  [[nodiscard]] const WallDensity* density(int axis, Side side) const {
    return density_[axis][side].get();
  }
  /// The modules read two cells inside.
  [[nodiscard]] int stencil_width() const { return any_ ? 2 : 1; }

 private:
  std::array<std::array<std::unique_ptr<WallDensity>, 2>, 3> density_;
  bool any_ = false;
};

}  // namespace binodal

// What bounds the grid, and what holds on each wall.
#pragma once

#include <binodal/formula.hpp>
#include <binodal/stencil.hpp>
#include <memory>

#include "grid/surfaces.hpp"

namespace binodal {

/// Sets Grid::periodic, open, walls and solid_surface.
void read_walls(const Settings& settings, Grid& grid);
/// Where only the ends of an axis are given, keeps its own setting from being listed as periodic.
void record_bounded_axes(Settings& settings, const Grid& grid);

/// The first setting of a boundary that only the staggered scheme has; empty if there is none.
std::string staggered_only_boundary(const Settings& settings);

/// The value to which a wall across `axis` holds a field, which is then odd about that value. None
/// for a field that is even.
std::optional<double> fixed_value(const Wall& wall, int axis, Field field);

/// A wall's temperature, or the heat flux from it.
struct Heating {
  enum Kind { kAdiabatic, kTemperature, kFlux } kind = kAdiabatic;
  double value = 0;
  std::optional<Formula> formula = {};  ///< of position and t, in the value's place
  std::string setting = {};             ///< that decides it
};

/// The walls' density modules and heating, by surface.
class WallRules {
 public:
  explicit WallRules(const ModuleContext& context);

  /// Null for a neutral wall, where the density is even.
  [[nodiscard]] const WallDensity* density(int surface) const { return density_[surface].get(); }
  [[nodiscard]] const Heating& heating(int surface) const { return heating_[surface]; }
  /// Whether the wall's energy follows its temperature, as it does if that changes in time.
  [[nodiscard]] bool energy_follows(int surface) const {
    const Heating& own = heating_[surface];
    return density_[surface] && own.kind == Heating::kTemperature && own.formula &&
           own.formula->uses("t");
  }
  /// The modules read two cells inside.
  [[nodiscard]] int stencil_width() const { return any_ ? 2 : 1; }

 private:
  std::array<std::unique_ptr<WallDensity>, kSurfaces> density_;
  std::array<Heating, kSurfaces> heating_;
  bool any_ = false;
};

}  // namespace binodal

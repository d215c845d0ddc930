// The density condition on a wall, chosen by wall.density, and settings that each wall has.
#pragma once

#include <binodal/context.hpp>
#include <binodal/registry.hpp>
#include <optional>
#include <string>
#include <vector>

namespace binodal {

/// "x_low", "z_high", ...
inline std::string wall_name(int axis, Side side) {
  return std::string(kAxisNames[axis]) + (side == kLow ? "_low" : "_high");
}

/// Declares `wall.KEY` for all walls, and `wall.x_low.KEY`, ..., `wall.solid.KEY`, which override
/// it for one.
template <class T>
class WallSetting {
 public:
  /// The declaration's name is KEY alone. Another section than `wall` has only the box's sides.
  explicit WallSetting(const Declaration& declaration, const std::string& section = "wall")
      : all_(named(declaration, section + ".")) {
    for (int wall = 0; wall < (section == "wall" ? 7 : 6); ++wall) {
      const std::string name = wall < 6 ? wall_name(wall / 2, Side(wall % 2)) : "solid";
      Declaration one = named(declaration, section + "." + name + ".");
      one.help =
          "As " + all_.name() + ", for this " + (section == "wall" ? "wall" : "side") + " alone.";
      one.fallback.clear();
      single_.emplace_back(one);
    }
  }

  /// The setting that decides for a wall: its own if that has a value.
  [[nodiscard]] const Setting<T>& at(const Settings& settings, int axis, Side side) const {
    return own_or_all(settings, 2 * axis + side);
  }
  /// The same for a WallDensity::Context, which may be the solids'.
  [[nodiscard]] const Setting<T>& at(const auto& context) const {
    return own_or_all(context.settings, context.is_solids ? 6 : 2 * context.axis + context.side);
  }

 private:
  [[nodiscard]] const Setting<T>& own_or_all(const Settings& settings, int wall) const {
    return settings.find(single_[wall]) ? single_[wall] : all_;
  }
  static Declaration named(Declaration declaration, const std::string& prefix) {
    declaration.name = prefix + declaration.name;
    return declaration;
  }

  Setting<T> all_;
  std::vector<Setting<T>> single_;
};

/// A module NAME that declares the WallSetting NAME is also chosen by giving that setting.
class WallDensity {
 public:
  static constexpr const char* kKind = "wall density";
  struct Context : ModuleContext {
    int axis;
    Side side;
    bool is_solids = false;  ///< the solids' surface, which has no axis or side

    [[nodiscard]] const Wall& wall() const {
      return is_solids ? grid.solid_surface : grid.walls[axis][side];
    }
  };

  virtual ~WallDensity() = default;
  /// ∂ρ/∂n on the wall, with n pointing out of the fluid, from the density in the first and second
  /// cells from it. `count` is a multiple of kLanes; some values may be padding.
  virtual void normal_gradient(int count, const double* first, const double* second,
                               double* gradient) const = 0;

  struct Energy {
    double per_area;  ///< φ(ρ), erg/cm²
    double slope;     ///< dφ/dρ
  };
  /// What the staggered scheme has in place of that gradient: the wall's energy, for the density of
  /// the cell beside it. A module that gives none is refused there.
  [[nodiscard]] virtual std::optional<Energy> staggered_energy(double /*density*/) const {
    return std::nullopt;
  }

  /// The same on a wall whose temperature changes in time, and is now `wall_temperature`.
  [[nodiscard]] virtual std::optional<Energy> staggered_energy_at(
      double density, double /*wall_temperature*/) const {
    return staggered_energy(density);
  }

  /// A factor on that energy, for a patterned wall of a staggered grid. It may throw InputError.
  [[nodiscard]] virtual double strength_at(const Vector3& /*position*/) const { return 1; }

  struct Angles {
    double asked;   ///< by the settings, in degrees through the liquid
    double actual;  ///< by Young's law
  };
  /// For a module that sets a contact angle: what it comes to in a fluid at `temperature`, if that
  /// has two phases. The run warns when the two angles part.
  [[nodiscard]] virtual std::optional<Angles> angles_at(double /*temperature*/) const {
    return std::nullopt;
  }
};

}  // namespace binodal

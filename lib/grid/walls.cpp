#include "grid/walls.hpp"

#include <algorithm>

namespace binodal {
namespace {

Setting<std::string> boundary_setting(const std::string& axis) {
  return Setting<std::string>(
      {.name = "boundary." + axis,
       .help = "What bounds the grid at both ends of the " + axis + " axis.",
       .fallback = "periodic",
       .words = {"periodic", "wall"}});
}

const std::array kBoundaries = {boundary_setting("x"), boundary_setting("y"),
                                boundary_setting("z")};
const WallSetting<std::string> kSlip{{
    .name = "velocity",
    .help = "Whether the fluid sticks to a wall or slips along it.",
    .fallback = "no-slip",
    .words = {"no-slip", "slip"},
}};
const WallSetting<std::vector<double>> kSliding{{
    .name = "sliding",
    .help = "The velocity with which a no-slip wall slides in its own plane: a number for each "
            "axis of the grid.",
    .unit = "cm/s",
}};
const WallSetting<NumberOrWord> kWallTemperature{{
    .name = "temperature",
    .help = "The temperature at which a wall is held, or adiabatic.",
    .unit = "K",
    .fallback = "adiabatic",
    .range = kPositive,
    .words = {"adiabatic"},
}};
const WallSetting<std::string> kWallDensity{{
    .name = "density",
    .help = "The condition on the density: neutral (no normal gradient, a contact angle of 90 "
            "degrees), extrapolate (the paper's), or another wall-density module.",
    .fallback = "neutral",
}};

/// A density module's name is the key of its setting too.
std::vector<std::string> wall_keys() {
  std::vector<std::string> keys = {"velocity", "sliding", "temperature", "density"};
  for (const std::string& module : Registry<WallDensity>::names()) keys.push_back(module);
  return keys;
}

void refuse_settings_without_wall(const Settings& settings, int axis, Side side) {
  for (const std::string& key : wall_keys()) {
    const std::string name = "wall." + wall_name(axis, side) + "." + key;
    if (settings.is_given(name)) {
      settings.refuse(name, "there is no such wall; set " + kBoundaries[axis].name() + " = wall");
    }
  }
}

Wall read_wall(const Settings& settings, int dimension, int axis, Side side) {
  Wall wall;
  wall.slip = settings[kSlip.at(settings, axis, side)] == "slip";
  const NumberOrWord temperature = settings[kWallTemperature.at(settings, axis, side)];
  if (const double* value = std::get_if<double>(&temperature)) wall.temperature = *value;
  if (wall.temperature && settings.get<bool>("fluid.isothermal") &&
      wall.temperature != settings.find<double>("initial.temperature")) {
    settings.refuse(kWallTemperature.at(settings, axis, side),
                    "with fluid.isothermal, a wall cannot differ from initial.temperature");
  }

  const auto& sliding = kSliding.at(settings, axis, side);
  if (const auto velocity = settings.find(sliding)) {
    const std::string name = "the wall " + wall_name(axis, side);
    if (std::ssize(*velocity) != dimension) {
      settings.refuse(sliding, "expected a number for each axis, " + std::to_string(dimension));
    }
    if ((*velocity)[axis] != 0) settings.refuse(sliding, name + " cannot move along its normal");
    std::copy(velocity->begin(), velocity->end(), wall.velocity.begin());
    if (wall.slip && wall.velocity != Vector3{}) {
      settings.refuse(sliding, name + " is a slip wall, which cannot drag the fluid");
    }
  }
  return wall;
}

/// A wall's own settings decide before those for all walls.
std::pair<std::string, std::string> density_module_and_setting(const Settings& settings, int axis,
                                                               Side side) {
  for (const std::string& prefix : {"wall." + wall_name(axis, side) + ".", std::string("wall.")}) {
    const std::string setting = prefix + "density";
    const std::optional<std::string> named = settings.find<std::string>(setting);
    for (const std::string& module : Registry<WallDensity>::names()) {
      if (!settings.is_given(prefix + module)) continue;
      if (named && named != "neutral" && named != module) {
        settings.refuse(prefix + module, "this conflicts with " + setting + " = " + *named);
      }
      return {module, prefix + module};
    }
    if (named) return {*named, setting};
  }
  return {"neutral", "wall.density"};
}

/// Registered so that it is listed and suggested; the engine skips it.
class NeutralDensity : public WallDensity {
 public:
  explicit NeutralDensity(const Context& /*context*/) {}
  void normal_gradient(int count, const double* /*first*/, const double* /*second*/,
                       double* gradient) const override {
    std::fill_n(gradient, count, 0.0);
  }
};

const Registration<WallDensity, NeutralDensity> kNeutral{"neutral",
                                                         "no density gradient across the wall"};

}  // namespace

void read_walls(const Settings& settings, Grid& grid) {
  for (int axis = 0; axis < 3; ++axis) {
    grid.periodic[axis] = settings[kBoundaries[axis]] == "periodic";
    if (!grid.periodic[axis] && axis >= grid.dimension) {
      settings.refuse(kBoundaries[axis], std::string("the grid has no axis ") + kAxisNames[axis]);
    }
    for (const Side side : {kLow, kHigh}) {
      if (grid.periodic[axis]) {
        refuse_settings_without_wall(settings, axis, side);
      } else {
        grid.walls[axis][side] = read_wall(settings, grid.dimension, axis, side);
      }
    }
  }
}

std::optional<double> fixed_value(const Wall& wall, int axis, Field field) {
  if (field.slot == kTemperature.slot) return wall.temperature;
  for (int c = 0; c < 3; ++c) {
    if (field.slot == kVelocity[c].slot && (c == axis || !wall.slip)) return wall.velocity[c];
  }
  return std::nullopt;
}

WallRules::WallRules(const ModuleContext& context) {
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    if (context.grid.periodic[axis]) continue;
    for (const Side side : {kLow, kHigh}) {
      const auto [module, setting] = density_module_and_setting(context.settings, axis, side);
      if (module == "neutral") continue;
      density_[axis][side] = Registry<WallDensity>::create(module, {context, axis, side}, setting);
      any_ = true;
      if (context.grid.staggered && !density_[axis][side]->energy(1)) {
        context.settings.refuse(setting, "the wall density " + module +
                                             " has no staggered form, which needs a wall's energy");
      }
    }
  }
}

}  // namespace binodal

#include "grid/walls.hpp"

#include <algorithm>

#include "fluid/limits.hpp"
#include "fluid/term_roles.hpp"
#include "grid/geometry.hpp"
#include "settings/catalogue.hpp"
#include "settings/editor.hpp"
#include "settings/overruled.hpp"

namespace binodal {
namespace {

Setting<std::string> boundary_setting(const std::string& axis) {
  return Setting<std::string>({.name = "boundary." + axis,
                               .help = "What bounds the grid at both ends of the " + axis +
                                       " axis. A reservoir lies beyond an open end.",
                               .fallback = "periodic",
                               .words = {"periodic", "wall", "open"}});
}

Setting<std::string> side_setting(int side) {
  return Setting<std::string>(
      {.name = "boundary." + surface_name(side),
       .help = std::string("As boundary.") + kAxisNames[axis_of(side)] +
               ", for this end alone. The other end is a wall, unless it is given too.",
       .words = {"wall", "open"}});
}

const std::array kBoundaries = {boundary_setting("x"), boundary_setting("y"),
                                boundary_setting("z")};
const std::array kSideBoundaries = {side_setting(0), side_setting(1), side_setting(2),
                                    side_setting(3), side_setting(4), side_setting(5)};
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
    .help = "A wall's fixed temperature, or adiabatic.",
    .unit = "K",
    .fallback = "adiabatic",
    .range = kPositive,
    .words = {"adiabatic"},
}};
const WallSetting<double> kSlipLength{{
    .name = "slip_length",
    .help = "The depth in a wall at which the fluid's velocity would reach the wall's.",
    .unit = "cm",
    .range = kNonNegative,
}};
const WallSetting<std::string> kTemperatureFormula{{
    .name = "temperature_formula",
    .help = "A wall's temperature in K, as a formula of x, y, z and Lx, Ly, Lz in cm and t in s.",
}};
const WallSetting<double> kHeatFlux{{
    .name = "heat_flux",
    .help = "The heat that a wall gives to the fluid, in place of a temperature.",
    .unit = "erg/(cm^2 s)",
}};
const WallSetting<std::string> kHeatFluxFormula{{
    .name = "heat_flux_formula",
    .help = "That flux in erg/(cm^2 s), as a formula like wall.temperature_formula.",
}};
const WallSetting<std::string> kWallDensity{{
    .name = "density",
    .help = "The condition on the density: neutral (no normal gradient, a contact angle of 90 "
            "degrees), extrapolate (the paper's), or another wall-density module.",
    .fallback = "neutral",
}};

const std::vector<std::string> kHeatKeys = {"temperature", "temperature_formula", "heat_flux",
                                            "heat_flux_formula"};

void refuse_section(const Settings& settings, const std::string& prefix,
                    const std::string& reason) {
  for (const auto& [name, declared] : declared_settings()) {
    if (name.starts_with(prefix) && settings.is_given(name)) settings.refuse(name, reason);
  }
}

/// "periodic", "wall" or "open".
std::string boundary_of(const Settings& settings, int dimension, int side) {
  const int axis = axis_of(side);
  const Setting<std::string>* decider = &kBoundaries[axis];
  const std::string of_axis = settings[*decider];
  std::string kind = of_axis;
  for (const int end : {side ^ 1, side}) {
    const std::optional<std::string> own = settings.find(kSideBoundaries[end]);
    if (!own) continue;
    decider = &kSideBoundaries[end];
    if (of_axis == "periodic" && settings.is_given(kBoundaries[axis].name())) {
      settings.refuse(*decider, "this conflicts with " + kBoundaries[axis].name() + " = periodic");
    }
    kind = end == side ? *own : of_axis == "periodic" ? "wall" : of_axis;
  }
  if (kind != "periodic" && axis >= dimension) {
    settings.refuse(*decider, std::string("the grid has no axis ") + kAxisNames[axis]);
  }
  return kind;
}

void read_friction(const Settings& settings, int surface, Wall& wall) {
  const std::string setting =
      deciding_setting(settings, "wall", surface, {"velocity", "slip_length"});
  if (setting.ends_with("slip_length")) {
    wall.slip_length = settings.get<double>(setting);
  } else if (!setting.empty()) {
    wall.slip = settings.get<std::string>(setting) == "slip";
  }
}

void read_temperature(const Settings& settings, int surface, Wall& wall) {
  const std::string setting = deciding_setting(settings, "wall", surface, kHeatKeys);
  if (setting.empty()) return;
  const bool isothermal = settings.get<bool>("fluid.isothermal");
  if (!setting.ends_with(".temperature")) {
    if (isothermal) settings.refuse(setting, "with fluid.isothermal, no wall can heat the fluid");
    wall.temperature_varies = setting.ends_with("temperature_formula");
    return;
  }
  const auto temperature = settings.get<NumberOrWord>(setting);
  if (const double* value = std::get_if<double>(&temperature)) wall.temperature = *value;
  if (wall.temperature && isothermal &&
      wall.temperature != settings.find<double>("initial.temperature")) {
    settings.refuse(setting,
                    "with fluid.isothermal, a wall cannot differ from initial.temperature");
  }
}

void read_sliding(const Settings& settings, int dimension, int side, Wall& wall) {
  const auto& sliding = kSliding.at(settings, axis_of(side), end_of(side));
  const auto velocity = settings.find(sliding);
  if (!velocity) return;
  const std::string name = "the wall " + surface_name(side);
  if (std::ssize(*velocity) != dimension) {
    settings.refuse(sliding, "expected a number for each axis, " + std::to_string(dimension));
  }
  if ((*velocity)[axis_of(side)] != 0)
    settings.refuse(sliding, name + " cannot move along its normal");
  std::copy(velocity->begin(), velocity->end(), wall.velocity.begin());
  if (wall.slip && wall.velocity != Vector3{}) {
    settings.refuse(sliding, name + " is a slip wall, which cannot drag the fluid");
  }
}

Wall read_wall(const Settings& settings, int dimension, int surface) {
  Wall wall;
  read_friction(settings, surface, wall);
  read_temperature(settings, surface, wall);
  if (surface != kSolidSurface) read_sliding(settings, dimension, surface, wall);
  return wall;
}

Heating read_heating(const ModuleContext& context, int surface) {
  const std::string setting = deciding_setting(context.settings, "wall", surface, kHeatKeys);
  if (const auto fixed = wall_of(context.grid, surface).temperature) {
    return {Heating::kTemperature,
            checked_temperature(context.settings, *context.fluid.eos, setting, *fixed),
            {},
            setting};
  }
  if (setting.ends_with(".heat_flux"))
    return {Heating::kFlux, context.settings.get<double>(setting), {}, setting};
  if (!setting.ends_with("_formula")) return {};
  return {setting.ends_with("flux_formula") ? Heating::kFlux : Heating::kTemperature, 0,
          Formula(context, setting, {"t"}), setting};
}

/// A wall's own settings decide before those for all walls. A module's name is the key of its
/// setting too.
std::pair<std::string, std::string> density_module_and_setting(const Settings& settings,
                                                               int surface) {
  const std::string chooser =
      deciding_setting(settings, "wall", surface, Registry<WallDensity>::names());
  for (const std::string& prefix : {"wall." + surface_name(surface) + ".", std::string("wall.")}) {
    const std::string setting = prefix + "density";
    const std::optional<std::string> named = settings.find<std::string>(setting);
    if (chooser.starts_with(prefix)) {
      const std::string module = chooser.substr(prefix.size());
      if (named && named != "neutral" && named != module) {
        settings.refuse(chooser, "this conflicts with " + setting + " = " + *named);
      }
      return {module, chooser};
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

/// Friction needs viscosity, and heating needs conduction.
void ignore_overruled_wall_transport(const RuleContext& model) {
  Settings& settings = model.settings;
  const TermContributions& terms = model.fluid.terms;
  if (!terms.undeclared.empty() || !terms.own_transport.empty()) return;
  for (const auto& [name, declared] : declared_settings()) {
    if (!name.starts_with("wall.")) continue;
    const std::string value = SettingsEditor::stated_value(settings, name);
    const bool drags = name.ends_with(".sliding") || name.ends_with(".slip_length") ||
                       (value == "no-slip" && terms.roles.pressure);
    if (drags && !terms.roles.viscosity)
      settings.ignore(name, "on friction " + without_role(&TermRoles::viscosity));
    if (!terms.roles.conduction && !model.fluid.isothermal &&
        (name.ends_with(".temperature") || name.ends_with(".temperature_formula")) &&
        value != "adiabatic") {
      settings.ignore(name, "on the flow of heat " + without_role(&TermRoles::conduction));
    }
  }
}
const OverruledSettings kWallTransportOverruled(ignore_overruled_wall_transport);

/// A module's own setting beats `density = neutral` beside it.
void ignore_overruled_wall_density(const RuleContext& model) {
  Settings& settings = model.settings;
  for (const auto& [name, declared] : declared_settings()) {
    if (!name.starts_with("wall.") || !name.ends_with(".density")) continue;
    if (SettingsEditor::stated_value(settings, name) != "neutral") continue;
    for (const std::string& module : Registry<WallDensity>::names()) {
      const std::string other = name.substr(0, name.rfind('.') + 1) + module;
      if (settings.is_given(other)) settings.ignore(name, "beside " + other);
    }
  }
}
const OverruledSettings kWallDensityOverruled(ignore_overruled_wall_density);

}  // namespace

void read_walls(const Settings& settings, Grid& grid) {
  for (int side = 0; side < kSides; ++side) {
    const int axis = axis_of(side);
    const std::string kind = boundary_of(settings, grid.dimension, side);
    const std::string name = surface_name(side);
    grid.periodic[axis] = kind == "periodic";
    grid.open[axis][end_of(side)] = kind == "open";
    if (kind == "wall") {
      grid.walls[axis][end_of(side)] = read_wall(settings, grid.dimension, side);
    } else {
      refuse_section(settings, "wall." + name + ".",
                     "there is no such wall; set " +
                         (kind == "open" ? kSideBoundaries[side] : kBoundaries[axis]).name() +
                         " = wall");
    }
    if (kind == "open") continue;
    refuse_section(settings, "reservoir." + name + ".",
                   "there is no such reservoir; set boundary." + name + " = open");
  }
  if (solids_setting(settings).empty()) {
    return refuse_section(settings, "wall.solid.",
                          "there is no solid; give solid.formula or solid.file");
  }
  refuse_section(settings, "wall.solid.sliding", "a solid cannot move");
  grid.solid_surface = read_wall(settings, grid.dimension, kSolidSurface);
}

void record_bounded_axes(Settings& settings, const Grid& grid) {
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const std::string& name = kBoundaries[axis].name();
    if (grid.periodic[axis] || settings.is_given(name)) continue;
    const bool is_open = grid.open[axis][kLow] && grid.open[axis][kHigh];
    SettingsEditor::compute(settings, name, std::string(is_open ? "open" : "wall"));
  }
}

std::string staggered_only_boundary(const Settings& settings) {
  for (const auto& [name, declared] : declared_settings()) {
    if (!settings.is_given(name)) continue;
    if (name.starts_with("boundary.") && declared.is<std::string>() &&
        settings.get<std::string>(name) == "open")
      return name;
    for (const char* key : {".slip_length", ".heat_flux", ".heat_flux_formula",
                            ".temperature_formula", ".contact_angle_formula"}) {
      if (name.starts_with("wall.") && name.ends_with(key)) return name;
    }
  }
  return solids_setting(settings);
}

std::optional<double> fixed_value(const Wall& wall, int axis, Field field) {
  if (field.slot == kTemperature.slot) return wall.temperature;
  for (int c = 0; c < 3; ++c) {
    if (field.slot == kVelocity[c].slot && (c == axis || !wall.slip)) return wall.velocity[c];
  }
  return std::nullopt;
}

WallRules::WallRules(const ModuleContext& context) {
  for (int surface = 0; surface < kSurfaces; ++surface) {
    if (!is_wall(context.grid, surface)) continue;
    heating_[surface] = read_heating(context, surface);
    const auto [module, setting] = density_module_and_setting(context.settings, surface);
    if (module == "neutral") continue;
    const int side = surface % kSides;
    density_[surface] = Registry<WallDensity>::create(
        module, {context, axis_of(side), end_of(side), surface == kSolidSurface}, setting);
    any_ = true;
    if (context.grid.staggered && !density_[surface]->staggered_energy(1)) {
      context.settings.refuse(setting, "the wall density " + module +
                                           " has no staggered form, which needs a wall's energy");
    }
  }
}

}  // namespace binodal

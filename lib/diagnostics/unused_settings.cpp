#include "diagnostics/unused_settings.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/observer.hpp>
#include <binodal/wall_density.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/term_roles.hpp"
#include "rhs/term_set.hpp"
#include "settings/catalogue.hpp"
#include "settings/changes.hpp"
#include "settings/editor.hpp"
#include "stepping/initial_fluctuations.hpp"

namespace binodal {
namespace {

using Names = std::vector<std::string>;

bool has(const Names& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

std::string section_of(const std::string& name) { return name.substr(0, name.find('.')); }

void ignore(Settings& settings, const Names& names, const std::string& condition) {
  for (const std::string& name : names) settings.ignore(name, condition);
}

/// A plug-in's filter may act at any width.
bool filter_is_too_narrow(const Model& model) {
  const Grid& grid = model.grid();
  const double finest =
      *std::min_element(grid.spacing.begin(), grid.spacing.begin() + grid.dimension);
  return model.settings().get<std::string>("noise.filter") == "flat-top" &&
         model.settings().get<double>("noise.filter_width") <= finest;
}

void ignore_for_noise(const Model& model) {
  Settings& settings = model.settings();
  Names rest = {"noise.amplitude", "noise.stop_step",    "noise.stop_time",
                "noise.seed",      "noise.filter_width", "noise.filter"};
  std::string off;
  if (settings.find<double>("noise.stop_time") == 0) off = "noise.stop_time";
  if (settings.find<Count>("noise.stop_step") == 0) off = "noise.stop_step";
  if (settings.get<double>("noise.amplitude") == 0) off = "noise.amplitude";
  const bool starts_noisy = starts_with_fluctuations(settings);
  if (starts_noisy) off.clear();
  std::erase(rest, off);
  if (!off.empty()) {
    ignore(settings, rest, "with " + off + " = 0");
  } else if (model.terms().channels().empty() && !starts_noisy) {
    ignore(settings, rest, "since none of physics.terms has noise");
  } else if (settings.get<double>("noise.filter_width") == 0) {
    settings.ignore("noise.filter", "without noise.filter_width");
  } else if (filter_is_too_narrow(model)) {
    ignore(settings, {"noise.filter_width", "noise.filter"},
           "since the filter is no wider than a cell");
  }
}

void ignore_for_stepping(Settings& settings) {
  if (settings.find<double>("time.dt")) {
    ignore(settings, {"time.safety", "time.max_dt"}, "beside a fixed time.dt");
  } else {
    settings.ignore("time.allow_unstable", "without a fixed time.dt");
  }
  if (settings.find<std::string>("time.scheme") != "ssp") {
    ignore(settings, {"time.ssp_method", "time.ssp_stages"}, "without time.scheme = ssp");
  } else if (settings.get<std::string>("time.ssp_method") == "rk104") {
    settings.ignore("time.ssp_stages", "on rk104, which has ten stages");
  }
}

std::string without_role(bool TermRoles::*role) {
  return "without " + terms_with_role(role) + " in physics.terms";
}

// A term that declares nothing may use the fluid's transport law in any way.
void ignore_for_transport(Settings& settings, const Fluid& fluid) {
  if (!fluid.terms.undeclared.empty()) return;
  const TermRoles& roles = fluid.terms.roles;
  const std::string inviscid = without_role(&TermRoles::viscosity);
  const std::string insulating = without_role(&TermRoles::conduction);
  const bool conducts = roles.conduction && !fluid.isothermal;
  if (!conducts) {
    settings.ignore("fluid.conductivity", fluid.isothermal ? "with fluid.isothermal" : insulating);
  }
  if (!roles.viscosity) {
    Names names = {"fluid.shear_viscosity", "fluid.bulk_viscosity"};
    if (!conducts) names.insert(names.end(), {"fluid.transport", "fluid.reference_density"});
    ignore(settings, names, inviscid);
  }
  if (!fluid.terms.own_transport.empty()) return;
  for (const auto& [name, declared] : declared_settings()) {
    if (!name.starts_with("wall.")) continue;
    const std::string value = SettingsEditor::stated_value(settings, name);
    const bool drags = name.ends_with(".sliding") || name.ends_with(".slip_length") ||
                       (value == "no-slip" && roles.pressure);
    if (drags && !roles.viscosity) settings.ignore(name, "on friction " + inviscid);
    if (!roles.conduction && !fluid.isothermal &&
        (name.ends_with(".temperature") || name.ends_with(".temperature_formula")) &&
        value != "adiabatic") {
      settings.ignore(name, "on the flow of heat " + insulating);
    }
  }
}

void ignore_for_fluid(const Model& model) {
  Settings& settings = model.settings();
  const Fluid& fluid = model.fluid();
  ignore_for_transport(settings, fluid);
  if (!fluid.terms.roles.capillarity) {
    ignore(settings, {"fluid.kappa", "fluid.surface_tension"},
           without_role(&TermRoles::capillarity));
  }
  if (fluid.isothermal) settings.ignore("fluid.heat_capacity", "on the flow with fluid.isothermal");
}

/// A module's own setting beats `density = neutral` beside it.
void ignore_for_walls(Settings& settings) {
  for (const auto& [name, declared] : declared_settings()) {
    if (!name.starts_with("wall.") || !name.ends_with(".density")) continue;
    if (SettingsEditor::stated_value(settings, name) != "neutral") continue;
    for (const std::string& module : Registry<WallDensity>::names()) {
      const std::string other = name.substr(0, name.rfind('.') + 1) + module;
      if (settings.is_given(other)) settings.ignore(name, "beside " + other);
    }
  }
}

/// Why a whole section is idle; empty if it is not.
std::string why_section_is_unused(const Model& model, const std::string& section) {
  const Settings& settings = model.settings();
  if (section == "reservoir" && !model.grid().has_openings()) {
    return "without an open side, such as boundary.x = open";
  }
  bool has_wall = false;
  for (int surface = 0; surface < kSurfaces; ++surface) has_wall |= is_wall(model.grid(), surface);
  if (section == "wall" && !has_wall) {
    return "without a wall, such as boundary.x = wall";
  }
  if (has(term_names(), section) && !has(settings.get<Names>("physics.terms"), section)) {
    return "without " + section + " in physics.terms";
  }
  const std::string every = section + ".every";
  if (has(Registry<Observer>::names(), section) && settings.find<Count>(every).value_or(0) <= 0) {
    return settings.is_given(every) ? "with " + every + " = 0" : "without " + every;
  }
  return "";
}

/// What measures, writes or launches may read its settings at any time.
bool may_be_read_later(const Declared& declared) {
  return declared.passive || declared.name == kPluginFiles ||
         has(Registry<Observer>::names(), section_of(declared.name));
}

std::string condition_of_unread(const Settings& settings, const std::string& section) {
  if (section == "wall") return "since other settings decide for every wall";
  if (section == "reservoir") return "since other settings decide for every reservoir";
  if (section == "fluid") return "with this fluid.eos and fluid.transport";
  if (section != "initial") return "since no module of this run reads it";
  return "with initial.shape = " + settings.get<std::string>("initial.shape") +
         " and the other settings of [initial]";
}

}  // namespace

void ignore_overruled_settings(const Model& model) {
  Settings& settings = model.settings();
  ignore_for_noise(model);
  ignore_for_stepping(settings);
  ignore_for_fluid(model);
  ignore_for_walls(settings);
  if (model.grid().dimension == 3) settings.ignore("grid.depth", "in 3D");
  if (settings.get<Count>("ensemble.members") == 0) {
    settings.ignore("ensemble.member_ranks", "without ensemble.members");
  }
}

void warn_of_dropped_temperature(const Model& model, const double* temperature) {
  constexpr double kRounding = 1e-6;  // as of a file in single precision
  if (!model.fluid().isothermal) return;
  const Grid& grid = model.grid();
  const auto held = model.settings().get<double>("initial.temperature");
  double most = 0;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (!grid.is_solid(i)) most = std::max(most, std::abs(temperature[i] - held));
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, grid.comm));
  if (most <= kRounding * held) return;
  model.settings().warn("fluid.isothermal",
                        "the fluid is held at initial.temperature, " + rounded(held, 7) +
                            " K, so the temperature of the formula or file is dropped. It "
                            "differs by up to " +
                            rounded(most, 3) + " K");
}

// A resumed run builds no initial state, whose settings a plug-in may keep in any section. So one
// that is unread counts only in a section that has changed.
std::vector<std::string> unused_settings(const Model& model, const Settings* saved) {
  const Settings& settings = model.settings();
  std::set<std::string> changed;
  if (saved != nullptr) {
    for (const SettingChange& change : changes(*saved, settings)) {
      if (!change.name.starts_with("initial.")) changed.insert(section_of(change.name));
    }
  }
  std::set<std::string> read = SettingsEditor::names_read(settings);
  if (settings.is_given("initial.pressure") && read.contains("initial.density")) {
    read.insert({"initial.pressure", "initial.phase"});  // which stand for it
  }
  Names warnings = SettingsEditor::warnings(settings);
  for (const auto& [name, declared] : declared_settings()) {
    if (!settings.is_given(name) || read.contains(name)) continue;
    const std::string section = section_of(name);
    std::string condition = why_section_is_unused(model, section);
    if (condition.empty()) condition = SettingsEditor::why_ignored(settings, name);
    if (condition.empty() && !may_be_read_later(declared) &&
        (saved == nullptr || changed.contains(section))) {
      condition = condition_of_unread(settings, section);
    }
    if (!condition.empty()) warnings.push_back(name + " has no effect " + condition);
  }
  return warnings;
}

}  // namespace binodal

#include "diagnostics/unused_settings.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/observer.hpp>
#include <cmath>

#include "base/reduce.hpp"
#include "base/text.hpp"
#include "fluid/term_roles.hpp"
#include "rhs/term_set.hpp"
#include "settings/catalogue.hpp"
#include "settings/changes.hpp"
#include "settings/editor.hpp"
#include "settings/overruled.hpp"
#include "stepping/initial_fluctuations.hpp"

namespace binodal {
namespace {

using Names = std::vector<std::string>;

bool has(const Names& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

std::string section_of(const std::string& name) { return name.substr(0, name.find('.')); }

/// Why a whole section is unused; empty if it is not.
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
  const RuleContext context = {model.settings(), model.grid(), model.fluid(),
                               !model.terms().channels().empty(),
                               starts_with_fluctuations(model.settings())};
  for (const OverruledSettings::Rule rule : OverruledSettings::rules()) rule(context);
}

void warn_of_dropped_temperature(const Model& model, const double* temperature) {
  constexpr double kRounding = 1e-6;  // as of a file in single precision
  if (!model.fluid().isothermal) return;
  const Grid& grid = model.grid();
  const auto fixed = model.settings().get<double>("initial.temperature");
  double most = 0;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (!grid.is_solid(i)) most = std::max(most, std::abs(temperature[i] - fixed));
  }
  most = all_reduced(most, MPI_MAX, grid.comm);
  if (most <= kRounding * fixed) return;
  model.settings().warn("fluid.isothermal",
                        "the fluid is fixed at initial.temperature, " + rounded(fixed, 7) +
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

// The settings that all initial states share.
#include <algorithm>
#include <binodal/initial_state.hpp>
#include <cmath>

#include "base/text.hpp"
#include "settings/editor.hpp"

namespace binodal {
namespace {

const Setting<std::string> kShape{{
    .name = "initial.shape",
    .help = "The initial state: uniform, slab, cylinder, sphere, ellipsoid, file or a plug-in's. "
            "Formulas combine with any.",
    .fallback = "uniform",
}};
const Setting<double> kInitialDensity{{
    .name = "initial.density",
    .help = "The density of a uniform state, unless initial.pressure gives it.",
    .unit = "g/cm^3",
    .range = kPositive,
}};
const Setting<double> kTemperature{{
    .name = "initial.temperature",
    .help = "The temperature at the start, at which coexistence densities and the surface tension "
            "are also taken.",
    .unit = "K",
    .range = kPositive,
}};
const Setting<std::vector<double>> kVelocity{{
    .name = "initial.velocity",
    .help = "A uniform velocity, one component for each axis of the grid. By default at rest.",
    .unit = "cm/s",
}};

/// If a formula replaces it, it need not be given, and does not count as read.
double background_temperature(const Settings& settings) {
  if (!formula_replaces(settings, "temperature")) return settings[kTemperature];
  const Value* given = SettingsEditor::value(settings, kTemperature.name());
  return given != nullptr ? std::get<double>(*given) : NAN;
}

}  // namespace

Vector3 initial_velocity(const ModuleContext& context) {
  Vector3 velocity = {0, 0, 0};
  if (const auto given = context.settings.find(kVelocity)) {
    if (std::ssize(*given) != context.grid.dimension) {
      context.settings.refuse(kVelocity, "it needs one number for each axis, and the grid has " +
                                             std::to_string(context.grid.dimension));
    }
    std::ranges::copy(*given, velocity.begin());
  }
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    const std::string field = std::string("velocity_") + kAxisNames[axis];
    if (velocity[axis] == 0 || !formula_replaces(context.settings, field)) continue;
    context.settings.warn(kVelocity.name(), "its " + field + " has no effect, since initial." +
                                                field + "_formula replaces it");
  }
  return velocity;
}

double checked_density(const Settings& settings, const EquationOfState& eos,
                       const std::string& setting, double density) {
  const double limit = eos.max_density();
  if (density >= limit) {
    settings.refuse(setting,
                    "the fluid is close-packed at " + rounded(limit) +
                        " g/cm^3, where its equation of state ends (a bare number is in g/cm^3)");
  }
  return density;
}

InitialBackground::InitialBackground(const ModuleContext& context)
    : count_(context.grid.local.count()),
      temperature_(background_temperature(context.settings)),
      velocity_(initial_velocity(context)) {}

void InitialBackground::fill(const FieldArrays<double>& fields) const {
  std::fill_n(fields.temperature, count_, temperature_);
  for (int axis = 0; axis < 3; ++axis) {
    if (fields.velocity[axis] != nullptr)
      std::fill_n(fields.velocity[axis], count_, velocity_[axis]);
  }
}

}  // namespace binodal

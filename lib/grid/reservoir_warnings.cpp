// Flows through the open sides that the user is unlikely to expect.
#include <cmath>

#include "base/text.hpp"
#include "grid/reservoirs.hpp"

namespace binodal {
namespace {

bool is_matched_by_default(const Settings& settings, const ReservoirRule& rule, int side) {
  return !rule.undisturbed().prescribes_flow() &&
         deciding_setting(settings, "reservoir", side, {"impedance"}).empty();
}

double undisturbed_pressure(const Fluid& fluid, const ReservoirRule& rule) {
  return fluid.eos->pressure(rule.undisturbed().density, rule.undisturbed().temperature);
}

/// Of a side that is matched by default, and so gives way to a steady flow.
void warn_of_matched(const ModuleContext& context, const ReservoirRules& rules, int side) {
  Settings& settings = context.settings;
  const ReservoirRule& rule = rules[side].value();
  const int opposite = side ^ 1;
  const std::optional<ReservoirRule>& other = rules[opposite];
  const double pressure = undisturbed_pressure(context.fluid, rule);
  const std::string own_impedance = "reservoir." + surface_name(side) + ".impedance";
  const bool faces_matched = other && is_matched_by_default(settings, *other, opposite);

  if (rule.formula(ReservoirRule::kOfPressure) &&
      (!faces_matched || other->formula(ReservoirRule::kOfPressure))) {
    settings.warn("reservoir.impedance",
                  surface_name(side) + " is matched, so it sends in the departure of its " +
                      "pressure_formula from " + rounded(pressure, 6) + " dyn/cm^2 as a wave, " +
                      "and an echo can double that. For a ramp give " + own_impedance +
                      " = 0, and for a wave matched");
  }
  if (!other) return;
  if (end_of(side) == kLow && context.fluid.terms.acceleration[axis_of(side)] == 0 &&
      faces_matched &&
      std::abs(pressure / undisturbed_pressure(context.fluid, *other) - 1) > 1e-9) {
    settings.warn("reservoir.impedance",
                  std::string("the two pressures along ") + kAxisNames[axis_of(side)] +
                      " differ, and matched openings will take up most of the difference. To hold "
                      "them, give 0");
  }
  const Reservoir& source = other->undisturbed();
  const double speed = std::abs(source.velocity[axis_of(side)] + source.mass_flux / source.density);
  if (speed > 0) {
    settings.warn("reservoir.impedance",
                  "the flow through " + surface_name(opposite) + " will move the pressure by " +
                      rounded(rule.undisturbed().impedance * speed, 2) + " dyn/cm^2, since " +
                      surface_name(side) + " is matched. To hold it, give " + own_impedance +
                      " = 0");
  }
}

/// Of settings that do not act as they would on a side whose flow is free.
void warn_of_prescribed(const ModuleContext& context, const ReservoirRule& rule, int side) {
  constexpr double kNotableDensityChange = 0.01;
  Settings& settings = context.settings;
  const Reservoir& reservoir = rule.undisturbed();
  const std::string own = "reservoir." + surface_name(side) + ".";
  const std::string since = "the flow through " + surface_name(side) + " is prescribed, so it ";
  if (settings.is_given(own + "pressure")) {
    settings.warn(own + "pressure", since + "enters at the pressure of the box");
  }
  const double bulk_modulus =
      reservoir.density * context.fluid.eos->dp_drho(reservoir.density, reservoir.temperature);
  if (settings.is_given(own + "density") &&
      std::abs(undisturbed_pressure(context.fluid, rule) - rule.initial_pressure()) >
          kNotableDensityChange * bulk_modulus) {
    settings.warn(own + "density", since +
                                       "enters at the pressure of the box, and this only chooses "
                                       "its phase. For a given flow of mass, give " +
                                       own + "mass_flux");
  }
  if (rule.formula(ReservoirRule::kOfSpeed) && settings.is_given("reservoir.impedance") &&
      !std::holds_alternative<double>(settings.get<NumberOrWord>("reservoir.impedance"))) {
    settings.warn("reservoir.impedance",
                  since + "reflects sound. To send in its velocity_formula as a wave, give " + own +
                      "impedance = matched");
  }
}

}  // namespace

void warn_of_flows(const ModuleContext& context, const ReservoirRules& rules, int side) {
  Settings& settings = context.settings;
  const Grid& grid = context.grid;
  const ReservoirRule& rule = rules[side].value();
  if (is_matched_by_default(settings, rule, side)) warn_of_matched(context, rules, side);
  if (rule.undisturbed().prescribes_flow()) warn_of_prescribed(context, rule, side);

  const Vector3& gravity = context.fluid.terms.acceleration;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (axis == axis_of(side) || gravity[axis] == 0 || grid.periodic[axis]) continue;
    settings.warn(context.fluid.terms.acceleration_setting,
                  "the reservoir at " + surface_name(side) +
                      " has one pressure at every height, so the fluid "
                      "will circulate through that opening");
  }
}

}  // namespace binodal

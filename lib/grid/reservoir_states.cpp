// A reservoir's state, for the values that its formulas have.
#include <cmath>

#include "fluid/transport.hpp"
#include "grid/formula_faults.hpp"
#include "grid/reservoirs.hpp"

namespace binodal {
namespace {

/// As density_at_pressure(), but by Newton's method where that works, which is much quicker.
std::optional<double> density_from(double guess, const EquationOfState& eos, double pressure,
                                   double temperature, Branch branch) {
  constexpr int kMostIterations = 12;
  const auto critical = eos.critical_point();
  const bool has_branches = critical && temperature < critical->temperature;
  double density = guess;
  for (int n = 0; n < kMostIterations && density > 0 && density < eos.max_density(); ++n) {
    if (has_branches && (density > critical->density) != (branch == Branch::kLiquid)) break;
    const double stiffness = eos.dp_drho(density, temperature);
    if (!(stiffness > 0)) break;
    const double change = (pressure - eos.pressure(density, temperature)) / stiffness;
    density += change;
    if (std::abs(change) < 1e-10 * density) return density;
  }
  return density_at_pressure(eos, pressure, temperature, branch);
}

double wave_impedance(const EquationOfState& eos, const Reservoir& reservoir) {
  return reservoir.density *
         std::sqrt(sound_speed_squared(eos, reservoir.density, reservoir.temperature));
}

}  // namespace

std::string no_state_text(const EquationOfState& eos, int side, Branch branch, double pressure,
                          double temperature) {
  const bool liquid = branch == Branch::kLiquid;
  const char* phase = liquid ? "liquid" : "vapour";
  std::string text = std::string("no stable or metastable ") +
                     (eos.critical_point() ? phase : "gas") + ", which is what starts beside " +
                     surface_name(side) + ", has " + rounded(pressure) + " dyn/cm^2 at " +
                     rounded(temperature) + " K";
  if (const auto limits = spinodal(eos, temperature)) {
    const double limit = liquid ? limits->liquid_density : limits->vapour_density;
    text += ". Its spinodal is at " + rounded(eos.pressure(limit, temperature)) + " dyn/cm^2";
  }
  return text;
}

ReservoirRule::Values ReservoirRule::values_at(double time) const {
  Values values = {};
  for (int n = 0; n < kQuantities; ++n) {
    if (const std::optional<Formula>& given = formulas_[n]) values[n] = (*given)({}, {&time, 1});
  }
  return values;
}

double ReservoirRule::temperature_with(const Values& values) const {
  return formulas_[kOfTemperature] ? values[kOfTemperature] : undisturbed_.temperature;
}

double ReservoirRule::pressure_with(const Values& values) const {
  if (formulas_[kOfPressure]) return values[kOfPressure];
  return fluid_.eos->pressure(undisturbed_.density, undisturbed_.temperature);
}

std::optional<double> ReservoirRule::density_with(const Values& values) const {
  const EquationOfState& eos = *fluid_.eos;
  const double density = undisturbed_.density;
  const double temperature = temperature_with(values);
  if (!formulas_[kOfPressure] && !formulas_[kOfTemperature]) return density;
  if (!is_temperature(eos, temperature) || !std::isfinite(values[kOfPressure])) return std::nullopt;
  if (keeps_density_ && !formulas_[kOfPressure]) {
    return eos.dp_drho(density, temperature) > 0 ? std::optional(density) : std::nullopt;
  }
  return density_from(density, eos, pressure_with(values), temperature, branch_);
}

void ReservoirRule::complete(Reservoir& reservoir) const {
  const EquationOfState& eos = *fluid_.eos;
  const double density = reservoir.density;
  const double temperature = reservoir.temperature;
  const TransportCoefficients<double> transport = acting_transport(fluid_, density, temperature);
  reservoir.energy = eos.energy(density, temperature);
  if (fluid_.isothermal) {
    reservoir.conducted_flux = INFINITY;
  } else if (transport.conductivity > 0) {
    reservoir.conducted_flux =
        2 * transport.conductivity / (isobaric_heat_capacity(eos, density, temperature) * spacing_);
  }
  if (transport.shear_viscosity > 0) reservoir.viscous_flux = transport.shear_viscosity / spacing_;
  if (is_matched_) reservoir.impedance = wave_impedance(eos, reservoir);
  if (!reservoir.prescribes_flow()) return;
  const Spinodal limits = spinodal(eos, temperature).value_or(Spinodal{});
  reservoir.spinodal_density =
      density > limits.vapour_density ? limits.liquid_density : limits.vapour_density;
}

// A wave that enters with the pressure δP has the speed u = δP/(ρ c_s), and would lose Z u.
Reservoir ReservoirRule::with(const Values& values) const {
  const std::optional<double> density = density_with(values);
  if (!density || !std::isfinite(values[kOfSpeed])) return undisturbed_;
  const EquationOfState& eos = *fluid_.eos;
  Reservoir reservoir = undisturbed_;
  reservoir.density = *density;
  reservoir.temperature = temperature_with(values);
  if (formulas_[kOfPressure] || formulas_[kOfTemperature]) complete(reservoir);
  if (reservoir.prescribes_flow()) {
    if (formulas_[kOfSpeed]) reservoir.velocity[axis_of(side_)] = inward(side_) * values[kOfSpeed];
    return reservoir;
  }
  const double of_wave = wave_impedance(eos, reservoir);
  const double rise =
      pressure_with(values) - eos.pressure(undisturbed_.density, undisturbed_.temperature);
  reservoir.drive =
      reservoir.impedance * rise / of_wave + (of_wave + reservoir.impedance) * values[kOfSpeed];
  return reservoir;
}

void ReservoirRule::refuse_impossible(const Values& values, double time) const {
  const EquationOfState& eos = *fluid_.eos;
  for (int n = 0; n < kQuantities; ++n) {
    const std::optional<Formula>& given = formulas_[n];
    if (!given) continue;
    if (n == kOfTemperature) refuse_unless_temperature(*given, eos, values[n], {}, time);
    refuse_unless_finite(*given, values[n], {}, time);
  }
  if (density_with(values)) return;
  const int culprit = formulas_[kOfPressure] ? kOfPressure : kOfTemperature;
  const std::string reason =
      keeps_density_ && culprit == kOfTemperature
          ? "the reservoir's density is then inside the spinodal"
          : no_state_text(eos, side_, branch_, pressure_with(values), temperature_with(values));
  refuse_value(formulas_[culprit].value(), values[culprit], {}, time, ", but " + reason);
}

}  // namespace binodal

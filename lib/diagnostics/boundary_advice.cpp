#include "diagnostics/boundary_advice.hpp"

#include <cmath>

#include "base/text.hpp"
#include "fluid/transport.hpp"
#include "grid/boundary_values.hpp"
#include "grid/time_average.hpp"

namespace binodal {
namespace {

// A boundary is suspect if it can change the temperature or the density by this fraction.
constexpr double kSuspectFraction = 0.2;
constexpr Index kCellsNearWall = 3;

/// From the start of the run to the failure.
TimeAverage course_of(const Formula& formula, const Vector3& position, const Failure& failure) {
  return time_average([&](double time) { return formula(position, {&time, 1}); }, 0, failure.time);
}

double furthest_from(double reference, const TimeAverage& course) {
  const bool is_above = course.greatest.value - reference > reference - course.least.value;
  return is_above ? course.greatest.value : course.least.value;
}

// The heat q t spreads over a depth of √(χ t), and at least a cell.
double warming_by(double flux, const Model& model, const StateSummary& state, int axis,
                  double time) {
  const double density = state.density_mean;
  const double capacity =
      density * model.fluid().eos->heat_capacity(density, state.temperature_mean);
  const double conductivity =
      likely_transport(model.fluid(), density, state.temperature_mean).conductivity;
  const double depth = std::clamp(std::sqrt(conductivity / capacity * time),
                                  model.grid().spacing[axis], model.grid().length[axis]);
  return flux * time / (capacity * depth);
}

std::optional<std::string> gentler_wall(const Model& model, const StateSummary& state, int surface,
                                        const Failure& failure) {
  const Grid& grid = model.grid();
  const Heating& heating = model.wall_rules().heating(surface);
  const int axis = surface == kSolidSurface ? 0 : axis_of(surface);
  Vector3 position = grid.centre(failure.cell);
  if (surface != kSolidSurface) {
    const bool is_low = end_of(surface) == kLow;
    const Index cells_away =
        is_low ? failure.cell[axis] : grid.cells[axis] - 1 - failure.cell[axis];
    if (cells_away >= kCellsNearWall) return std::nullopt;
    position[axis] = is_low ? 0 : grid.length[axis];
  }
  const std::string name =
      surface == kSolidSurface ? "the solid" : "the wall " + surface_name(surface);
  const double temperature = state.temperature_mean;

  const auto [u, v, w] = wall_of(grid, surface).velocity;
  const double capacity = model.fluid().eos->heat_capacity(state.density_mean, temperature);
  if ((u * u + v * v + w * w) / 2 > kSuspectFraction * capacity * temperature) {
    return "a slower " + deciding_setting(model.settings(), "wall", surface, {"sliding"}) +
           ", since the friction of " + name + " overheats the fluid";
  }
  if (heating.kind == Heating::kAdiabatic) return std::nullopt;
  const bool is_flux = heating.kind == Heating::kFlux;
  double extreme = heating.value;
  double mean = heating.value;
  if (heating.formula) {
    const TimeAverage course = course_of(*heating.formula, position, failure);
    extreme = furthest_from(is_flux ? 0 : temperature, course);
    mean = course.mean;
  }
  const double change =
      is_flux ? warming_by(mean, model, state, axis, failure.time) : extreme - temperature;
  if (!(std::abs(change) > kSuspectFraction * temperature)) return std::nullopt;
  if (!is_flux) {
    return "a " + heating.setting + " nearer to the fluid's " + rounded(temperature) +
           " K, since " + name + " is at " + rounded(extreme) + " K";
  }
  return "a weaker " + heating.setting + ", since " + name +
         (change < 0 ? " draws heat faster than the fluid can supply it"
                     : " gives heat faster than the fluid can carry it away");
}

/// Whether fluid can leave or enter as the box needs it to.
bool has_free_opening(const Model& model) {
  for (int side = 0; side < kSides; ++side) {
    if (is_open(model.grid(), side) && !model.reservoirs()[side].prescribes_flow()) return true;
  }
  return false;
}

std::optional<std::string> gentler_reservoir(const Model& model, const StateSummary& state,
                                             int side, const Failure& failure) {
  const EquationOfState& eos = *model.fluid().eos;
  const ReservoirRule& rule = model.boundary_values().reservoir_rule(side);
  const Reservoir& reservoir = rule.undisturbed();
  const int axis = axis_of(side);
  const std::string name = surface_name(side);
  const auto setting = [&](int quantity, const std::vector<std::string>& keys) {
    const std::array formulas = {"pressure_formula", "temperature_formula", "velocity_formula"};
    return deciding_setting(
        model.settings(), "reservoir", side,
        rule.formula(quantity) ? std::vector<std::string>{formulas[quantity]} : keys);
  };
  const auto extreme = [&](int quantity, double constant) {
    const std::optional<Formula>& formula = rule.formula(quantity);
    return formula ? furthest_from(constant, course_of(*formula, {}, failure)) : constant;
  };
  const double sound =
      std::sqrt(sound_speed_squared(eos, reservoir.density, reservoir.temperature));

  const double inflow =
      extreme(ReservoirRule::kOfSpeed,
              inward(side) * (reservoir.velocity[axis] + reservoir.mass_flux / reservoir.density));
  const bool is_fast = std::abs(inflow) > kSuspectFraction * sound;
  const bool fills_or_empties =
      !has_free_opening(model) &&
      std::abs(inflow) * failure.time > kSuspectFraction * model.grid().length[axis];
  if (is_fast || fills_or_empties) {
    return "a smaller " + setting(ReservoirRule::kOfSpeed, {"velocity", "mass_flux"}) +
           (fills_or_empties ? ", or another open side with a pressure" : "") + ", since " + name +
           (inflow < 0 ? " sucks fluid out at " : " pushes fluid in at ") +
           rounded(std::abs(inflow), 3) + " cm/s" +
           (is_fast ? ", and sound has " + rounded(sound, 3) + " cm/s" : "");
  }
  const double temperature = extreme(ReservoirRule::kOfTemperature, reservoir.temperature);
  const std::string of_temperature = setting(ReservoirRule::kOfTemperature, {"temperature"});
  if (!of_temperature.empty() &&
      std::abs(temperature / state.temperature_mean - 1) > kSuspectFraction) {
    return "a " + of_temperature + " nearer to the fluid's " + rounded(state.temperature_mean) +
           " K, since the reservoir " + name + " is at " + rounded(temperature) + " K";
  }
  const std::string of_pressure = setting(ReservoirRule::kOfPressure, {"density", "pressure"});
  if (reservoir.prescribes_flow() || of_pressure.empty()) return std::nullopt;
  const double pressure =
      extreme(ReservoirRule::kOfPressure, eos.pressure(reservoir.density, reservoir.temperature));
  const double excess = pressure - rule.initial_pressure();
  if (!(std::abs(excess) > kSuspectFraction * reservoir.density * sound * sound))
    return std::nullopt;
  return "a " + of_pressure + " nearer to the fluid's, since the reservoir " + name + " has " +
         rounded(pressure, 3) + " dyn/cm^2, and the fluid began with " +
         rounded(rule.initial_pressure(), 3);
}

}  // namespace

std::vector<std::string> gentler_boundaries(const Model& model, const StateSummary& state,
                                            const Failure& failure) {
  std::vector<std::string> cures;
  for (int surface = 0; surface < kSurfaces; ++surface) {
    std::optional<std::string> cure;
    if (is_open(model.grid(), surface)) cure = gentler_reservoir(model, state, surface, failure);
    if (is_wall(model.grid(), surface)) cure = gentler_wall(model, state, surface, failure);
    if (cure) cures.push_back(*cure);
  }
  return cures;
}

}  // namespace binodal

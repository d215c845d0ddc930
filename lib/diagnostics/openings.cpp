#include "diagnostics/openings.hpp"

#include <binodal/thermodynamics.hpp>

#include "base/text.hpp"
#include "grid/boundary_values.hpp"
#include "rhs/flows.hpp"

namespace binodal {
namespace {

std::string reservoir_text(const Model& model, int side) {
  const EquationOfState& eos = *model.fluid().eos;
  const Reservoir& now = model.reservoirs()[side];
  std::string text =
      surface_name(side) + ": " + phase_name(phase_of(eos, now.density, now.temperature));
  const std::string temperature = " at " + rounded(now.temperature, 6) + " K";
  if (now.prescribes_flow()) {
    const bool is_speed = now.prescribes == Reservoir::Prescribes::kVelocity;
    const double inflow = inward(side) * (is_speed ? now.velocity[axis_of(side)] : now.mass_flux);
    text += temperature + " and the box's pressure, " + (inflow < 0 ? "outflow" : "inflow") +
            " of " + rounded(std::abs(inflow)) + (is_speed ? " cm/s" : " g/(cm^2 s)");
  } else {
    text += " of " + rounded(now.density, 6) + " g/cm^3" + temperature + " and " +
            rounded(eos.pressure(now.density, now.temperature), 6) + " dyn/cm^2, impedance " +
            rounded(now.impedance) + " g/(cm^2 s)";
  }
  const ReservoirRule& rule = model.boundary_values().reservoir_rule(side);
  if (rule.has_formula()) text += "; it follows " + joined(rule.formula_settings(), " and ");
  return text;
}

}  // namespace

std::vector<std::string> reservoir_texts(const Model& model) {
  std::vector<std::string> texts;
  for (int side = 0; side < kSides; ++side) {
    if (is_open(model.grid(), side)) texts.push_back(reservoir_text(model, side));
  }
  return texts;
}

std::optional<std::string> interface_at_opening(const Model& model, Solver& solver) {
  const Grid& grid = model.grid();
  if (!grid.has_openings()) return std::nullopt;
  const SideStates now = side_states(grid, solver.fields().density, solver.fields().temperature);
  const std::vector<double> past = solver.flows().totals(grid.comm);
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(grid, side)) continue;
    const Range& own = model.reservoirs()[side].own_phase;
    if (now[side].density_min >= own.low && now[side].density_max <= own.high &&
        past[Flows::index(side, Flows::kOtherPhase)] == 0) {
      continue;
    }
    const std::string phase = own.low > 0 ? "liquid" : "vapour";
    const std::string other = own.low > 0 ? "vapour" : "liquid";
    return other + " has reached the opening " + surface_name(side) + ", whose reservoir holds " +
           phase +
           ". The flow there is not that of a real interface. Keep interfaces away from it, with a "
           "larger box or an earlier end";
  }
  return std::nullopt;
}

}  // namespace binodal

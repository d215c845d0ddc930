#include "run/openings.hpp"

#include <binodal/thermodynamics.hpp>

#include "base/text.hpp"
#include "rhs/flows.hpp"

namespace binodal {

std::vector<std::string> reservoir_texts(const Model& model) {
  const EquationOfState& eos = *model.fluid().eos;
  std::vector<std::string> texts;
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(model.grid(), side)) continue;
    const Reservoir& held = model.reservoirs()[side];
    const double inflow = inward(side) * held.velocity[axis_of(side)];
    texts.push_back(
        surface_name(side) + ": " + phase_name(phase_of(eos, held.density, held.temperature)) +
        " of " + rounded(held.density, 6) + " g/cm^3 at " + rounded(held.temperature, 6) +
        " K and " + rounded(eos.pressure(held.density, held.temperature), 6) + " dyn/cm^2, " +
        (held.feeds ? "fed at " + rounded(inflow) + " cm/s"
                    : "impedance " + rounded(held.impedance) + " g/(cm^2 s)"));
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
    const std::string held = own.low > 0 ? "liquid" : "vapour";
    const std::string other = own.low > 0 ? "vapour" : "liquid";
    return other + " has reached the opening " + surface_name(side) + ", whose reservoir holds " +
           held +
           ". The flow there is not that of a real interface. Keep interfaces away from it, with a "
           "larger box or an earlier end";
  }
  return std::nullopt;
}

}  // namespace binodal

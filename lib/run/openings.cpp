#include "run/openings.hpp"

#include <binodal/thermodynamics.hpp>

#include "base/text.hpp"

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

// Only a cell beyond the other phase's spinodal counts, which the noise alone does not bring about.
std::optional<std::string> interface_at_opening(const Model& model,
                                                const FieldArrays<const double>& fields) {
  const SideStates states = side_states(model.grid(), fields.density, fields.temperature);
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(model.grid(), side)) continue;
    const auto limits = spinodal(*model.fluid().eos, states[side].temperature);
    if (!limits) continue;
    const bool holds_liquid =
        2 * model.reservoirs()[side].density > limits->vapour_density + limits->liquid_density;
    if (holds_liquid ? states[side].density_min > limits->vapour_density
                     : states[side].density_max < limits->liquid_density) {
      continue;
    }
    return std::string(holds_liquid ? "vapour" : "liquid") + " has reached the opening " +
           surface_name(side) + ", whose reservoir holds " + (holds_liquid ? "liquid" : "vapour") +
           ". The flow there is not that of a real interface. Keep interfaces away from it, with a "
           "larger box or an earlier end";
  }
  return std::nullopt;
}

}  // namespace binodal

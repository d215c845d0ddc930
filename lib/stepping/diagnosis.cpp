#include "stepping/diagnosis.hpp"

#include <cmath>

#include "base/text.hpp"
#include "fluid/limits.hpp"

namespace binodal {
namespace {

std::string fault(const BadCell& bad, double max_density) {
  if (!std::isfinite(bad.density)) return "a density that is NaN or infinite";
  if (bad.density <= 0) return "a negative or zero density";
  if (bad.density >= max_density) {
    return "a density at or beyond the close-packing limit of " + rounded(max_density) + " g/cm^3";
  }
  if (!std::isfinite(bad.temperature)) return "a temperature that is NaN or infinite";
  if (bad.temperature <= 0) return "a negative or zero temperature";
  return "a velocity that is NaN or infinite";
}

}  // namespace

bool is_too_cold(const Fluid& fluid, const BadCell& state) {
  if (fluid.isothermal) return false;
  const double least = least_temperature(*fluid.eos);
  BadCell warmed = state;
  warmed.temperature = least;
  return !(state.temperature >= least) && is_possible(warmed, fluid.eos->max_density());
}

std::string cell_text(const Grid& grid, const Index3& cell) {
  std::vector<std::string> indices(grid.dimension);
  for (int axis = 0; axis < grid.dimension; ++axis) indices[axis] = std::to_string(cell[axis]);
  return "cell (" + joined(indices, ", ") + ")";
}

std::string step_text(const Clock& clock) {
  return "step " + std::to_string(clock.step) + " (time " + rounded(clock.time) + " s)";
}

std::string describe(const Model& model, const BadCell& bad) {
  if (bad.added_field >= 0) {
    return "in " + cell_text(model.grid(), bad.cell) + ", " +
           model.state_fields()[bad.added_field].name + " is NaN or infinite";
  }
  std::vector<std::string> velocity(model.grid().dimension);
  for (int axis = 0; axis < model.grid().dimension; ++axis) {
    velocity[axis] = rounded(bad.velocity[axis]);
  }
  const EquationOfState& eos = *model.fluid().eos;
  const bool is_cold = is_too_cold(model.fluid(), bad);
  const std::string temperature = is_cold && std::isnan(bad.temperature)
                                      ? ""
                                      : "temperature " + rounded(bad.temperature, 6) + " K, ";
  return cell_text(model.grid(), bad.cell) + " has " +
         (is_cold ? "a temperature " + below_least_temperature(eos)
                  : fault(bad, eos.max_density())) +
         ": density " + rounded(bad.density, 6) + " g/cm^3, " + temperature + "velocity (" +
         joined(velocity, ", ") + ") cm/s";
}

std::string diagnose(const Model& model, const BadCell& bad, const Clock& clock) {
  return "the solution became unphysical in " + step_text(clock) + ": " + describe(model, bad);
}

}  // namespace binodal

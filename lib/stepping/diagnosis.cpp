#include "stepping/diagnosis.hpp"

#include <cmath>

#include "base/text.hpp"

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

std::string describe(const Model& model, const BadCell& bad) {
  std::vector<std::string> indices;
  std::vector<std::string> velocity;
  for (int axis = 0; axis < model.grid().dimension; ++axis) {
    indices.push_back(std::to_string(bad.cell[axis]));
    velocity.push_back(rounded(bad.velocity[axis]));
  }
  return "cell (" + joined(indices, ", ") + ") has " +
         fault(bad, model.fluid().eos->max_density()) + ": density " + rounded(bad.density, 6) +
         " g/cm^3, temperature " + rounded(bad.temperature, 6) + " K, velocity (" +
         joined(velocity, ", ") + ") cm/s";
}

std::string diagnose(const Model& model, const BadCell& bad, const Circumstances& circumstances) {
  const Grid& grid = model.grid();
  const Clock& clock = circumstances.clock;
  std::vector<std::string> cures = {
      std::string("a smaller step: lower ") +
          (circumstances.fixed_step ? "time.dt" : "time.safety") + " (the step was " +
          rounded(clock.dt) + " s)",
      "more cells, if an interface or a shock is only one or two cells wide"};
  if (circumstances.noisy) {
    // The relative fluctuations of a cell are about 1/√molecules, and more near the critical point.
    const double molecules =
        circumstances.least_density * grid.cell_volume() / model.fluid().eos->molecular_mass();
    const bool few = molecules < 200;
    cures.insert(few ? cures.begin() : cures.end(),
                 std::string(grid.dimension < 3 ? "a larger grid.depth, " : "") +
                     "larger cells or noise.filter_width, to weaken the noise: " +
                     (few ? "too few molecules a cell, " : "molecules a cell: ") + "about " +
                     rounded(molecules, 3));
  }
  return "the solution became unphysical in step " + std::to_string(clock.step) + " (time " +
         rounded(clock.time) + " s): " + describe(model, bad) +
         "\nCures, the likeliest first:\n  - " + joined(cures, "\n  - ");
}

}  // namespace binodal

#include "diagnostics/advice.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "diagnostics/noise_limits.hpp"

namespace binodal {
namespace {

constexpr double kLargeStep = 0.5;  // of the limit
// In a cell, or under the filter. The relative fluctuations are about 1/√molecules.
constexpr double kFewMolecules = 100;
constexpr double kEnoughMolecules = 300;

std::string smaller_step(const Settings& settings) {
  if (settings.find<double>("time.dt"))
    return "a step that follows the stability limit: time.dt = default";
  return "a smaller step: time.safety = " +
         rounded(std::min(0.25, settings.get<double>("time.safety") / 2));
}

std::vector<std::string> weaker_noise(const Model& model, const StateSummary& state) {
  if (state.noise == 0) return {};
  const Grid& grid = model.grid();
  const auto filter = model.settings().get<double>("noise.filter_width");
  const double density =
      state.interfaces ? state.interfaces->phases.vapour_density : state.density_min;
  const double molecules = molecules_under_noise(model, density) / (state.noise * state.noise);
  double extent = 1;  // of a cell or the filter, without the depth
  double room = INFINITY;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    extent *= std::max(grid.spacing[axis], filter);
    room = std::min(room, grid.length[axis] / 4);
  }
  const EquationOfState& eos = *model.fluid().eos;
  const double more = least_molecules(eos, density, state.extremes.coldest) / kLeastMolecules;
  if (molecules >= more * kFewMolecules) return {};

  const double factor = more * kEnoughMolecules / molecules;
  const double width = std::pow(factor * extent, 1.0 / grid.dimension);
  std::vector<std::string> cures;
  if (width <= room) {
    cures.push_back((filter > 0 ? "a wider filter" : "filtered noise") +
                    (": noise.filter_width = " + rounded(width, 2)));
  }
  if (grid.dimension < 3) {
    const double depth = grid.length[2] * std::pow(factor, 1.0 / (3 - grid.dimension));
    cures.push_back("a new run in a deeper slice: grid.depth = " + rounded(depth, 2));
  }
  if (cures.empty()) cures.emplace_back("a new run with larger cells");
  cures.front() += ", since the noise is that of only " +
                   rounded(molecules, molecules < 100 ? 2 : 4) + " molecules a cell";
  return cures;
}

}  // namespace

// A cell drains at the same time whatever the step, though it takes the limit down with it.
std::vector<std::string> advice(const Model& model, const StateSummary& state, double step_fraction,
                                const Failure& failure) {
  std::vector<std::string> cures = gentler_boundaries(model, state, failure);
  std::ranges::move(weaker_noise(model, state), std::back_inserter(cures));
  if (state.interfaces) {
    std::ranges::move(ways_into_range(model, *state.interfaces), std::back_inserter(cures));
  }
  if (failure.too_cold) {
    const std::string least = rounded(least_temperature(*model.fluid().eos)) + " K";
    cures.push_back("a new run that stays further above " + least +
                    ": a warmer start, or less cooling or expansion");
    cures.emplace_back("a new run with fluid.eos = peng-robinson, which has no least temperature");
  }
  const bool unexplained = cures.empty() && (step_fraction <= 1 || state.drained_by);
  if (!state.drained_by && (unexplained || step_fraction > kLargeStep)) {
    cures.insert(step_fraction > 1 ? cures.begin() : cures.end(), smaller_step(model.settings()));
  }
  if (unexplained) {
    cures.insert(step_fraction > kLargeStep ? cures.end() : cures.begin(),
                 "a new run with more cells, if an interface or a shock is only a few cells wide");
  }
  return cures;
}

}  // namespace binodal

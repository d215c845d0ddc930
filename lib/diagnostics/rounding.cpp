#include "diagnostics/rounding.hpp"

#include <algorithm>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "base/text.hpp"
#include "diagnostics/noise_limits.hpp"
#include "fluid/transport.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

// Rounding forces the fluid alike in every step, and the noise only as hard as a step damps it: by
// one over a cell's Reynolds number. A soft fluid also yields further to an error of its pressure.
// The factor bounds what the staggered scheme shows; the collocated one stays well below it.
double added_variance(const Model& model, double density, double temperature) {
  constexpr double kFactor = 2e-15;
  const Grid& grid = model.grid();
  const Fluid& fluid = model.fluid();
  const double spacing =
      *std::max_element(grid.spacing.begin(), grid.spacing.begin() + grid.dimension);
  const double thermal = kBoltzmann * temperature / fluid.eos->molecular_mass();
  const double stiffness = std::abs(fluid.eos->dp_drho(density, temperature)) +
                           4 * fluid.kappa_at(density) * density / (spacing * spacing);
  const double reynolds = std::sqrt(thermal + stiffness) * spacing * density /
                          likely_transport(fluid, density, temperature).shear_viscosity;
  const auto amplitude = model.settings().get<double>("noise.amplitude");
  return kFactor * (1 + reynolds) * std::max(1.0, thermal / stiffness) *
         molecules_under_noise(model, density) / (amplitude * amplitude);
}

}  // namespace

std::optional<std::string> rounding_shows(const Model& model, const StateSummary& state) {
  constexpr double kMostAddedVariance = 1e-3;
  if (!model.is_mixed()) return std::nullopt;
  const Settings& settings = model.settings();
  const std::string effect =
      ", the rounding of solver.precision = mixed is what stirs the fluid: it keeps up currents of "
      "about 0.1 cm/s, blurs densities by about 1e-5 of their values, and seeds instabilities. If "
      "any of that matters, use solver.precision = double";
  if (settings.get<double>("noise.amplitude") == 0 || model.terms().channels().empty()) {
    return "without noise" + effect;
  }
  if (settings.find<Count>("noise.stop_step") || settings.find<double>("noise.stop_time")) {
    return "once the noise has stopped" + effect;
  }
  double added = 0;
  for (const double density : {state.density_min, state.density_mean, state.density_max}) {
    added = std::max(added, added_variance(model, density, state.temperature_mean));
  }
  if (added <= kMostAddedVariance) return std::nullopt;
  return "the noise is weak for cells this large and this lightly damped, so the rounding of "
         "solver.precision = mixed may " +
         (added < 1 ? "add up to " + rounded(100 * added, 2) + "% to" : "outweigh") +
         " the variances of its fluctuations. Use solver.precision = double";
}

}  // namespace binodal

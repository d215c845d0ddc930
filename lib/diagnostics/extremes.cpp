#include "diagnostics/extremes.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/reduce.hpp"
#include "diagnostics/noise_limits.hpp"

namespace binodal {
namespace {

constexpr double kDeviations = 6;  // which one cell in 1e9 reaches

/// Of the cells, with δT/T = 1/√(N c_v/k_B) and δρ/ρ = √(k_B T/(N m ∂P/∂ρ)) taken off.
Extremes of_cells(const Model& model, const StateSummary& state,
                  const FieldArrays<const double>& fields) {
  const Grid& grid = model.grid();
  const EquationOfState& eos = *model.fluid().eos;
  const double deviations = kDeviations * model.settings().get<double>("noise.amplitude");
  const double volume = molecules_under_noise(model, 1) * eos.molecular_mass();
  const double least_capacity = eos.heat_capacity(1e-6 * state.density_min, state.temperature_mean);
  const double spread = deviations * std::sqrt(kBoltzmann / (volume * least_capacity));
  std::array<double, 2> most = {-INFINITY, -INFINITY};
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) continue;
    const double t = fields.temperature[i];
    const double margin = std::exp(spread / std::sqrt(fields.density[i]));
    most = {std::max(most[0], -t * margin), std::max(most[1], t / margin)};
  }
  all_reduce(most, MPI_MAX, grid.comm);

  const double stiffness = eos.dp_drho(state.density_max, state.temperature_mean);
  const double variance =
      kBoltzmann * state.temperature_mean / (state.density_max * volume * stiffness);
  return {-most[0], most[1],
          stiffness > 0 ? state.density_max * std::exp(-deviations * std::sqrt(variance)) : 0};
}

}  // namespace

Extremes extremes(const Model& model, const StateSummary& state,
                  const FieldArrays<const double>& fields) {
  Extremes found = of_cells(model, state, fields);
  const auto include = [&](double cold, double hot, double density) {
    found = {std::min(found.coldest, cold), std::max(found.hottest, hot),
             std::max(found.densest, density)};
  };
  // The noise moves the means much less.
  const double margin =
      state.clock.step > 0 ? temperature_margin(model, state, model.grid().fluid_count()) : 0;
  include(state.temperature_mean + margin, state.temperature_mean - margin, state.density_mean);
  for (int surface = 0; surface < kSurfaces; ++surface) {
    const Range prescribed = prescribed_temperatures(model, surface, state.clock.time);
    include(prescribed.low, prescribed.high,
            is_open(model.grid(), surface) ? model.reservoirs()[surface].density : 0);
  }
  return found;
}

}  // namespace binodal

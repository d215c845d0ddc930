#include "diagnostics/lag_limits.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "fluid/transport.hpp"
#include "rhs/lag.hpp"

namespace binodal {
namespace {

constexpr double kFastestOverLagSpeed = 0.25;  // of c
constexpr double kThermalDeviations = 7;       // of the thermal fluctuations, which are no flow

// y/√(ρ c_v) is the speed q/(ρ c_v T) at which a heat flux q moves the fluid's heat, over c. Near
// 1, a steady flux feeds the waves of the lag faster than they decay.
std::optional<std::string> flux_too_strong(const Model& model,
                                           const FieldArrays<const double>& fields,
                                           const StateSummary& state) {
  const Grid& grid = model.grid();
  const double thermal =
      kThermalDeviations * state.noise * std::sqrt(kBoltzmann / grid.cell_volume());
  double strongest = 0;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) continue;
    double largest = 0;
    for (std::size_t n = 0; n < fields.added.size(); ++n) {
      if (!model.state_fields().added()[n].declaration.entropy) continue;
      largest = std::max(largest, std::abs(fields.added[n].values[i]) - thermal);
    }
    const double density = fields.density[i];
    const double capacity = model.fluid().eos->heat_capacity(density, fields.temperature[i]);
    strongest = std::max(strongest, largest / std::sqrt(density * capacity));
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &strongest, 1, MPI_DOUBLE, MPI_MAX, grid.comm));
  if (strongest <= kFastestOverLagSpeed) return std::nullopt;
  return "the heat flux or the stress in thin fluid is too strong for solver.lag, which may then "
         "make the temperature zigzag from cell to cell. Raise solver.lag_speed to at least " +
         rounded(2 * strongest / kFastestOverLagSpeed * model.fluid().terms.lag_speed, 2) + " cm/s";
}

}  // namespace

std::optional<std::string> lag_report(const Model& model, const StepLimit& limit, Range densities,
                                      double temperature) {
  constexpr double kLeastGain = 3;
  const Fluid& fluid = model.fluid();
  if (fluid.terms.lag_speed > 0) {
    const std::string shortest = rounded(lags_at(fluid, densities.high, temperature).longer(), 2);
    const std::string longest = rounded(lags_at(fluid, densities.low, temperature).longer(), 2);
    return shortest + (shortest == longest ? "" : " to " + longest) +
           " s, so that heat and momentum spread at up to " + rounded(fluid.terms.lag_speed, 3) +
           " cm/s";
  }
  // The stress and the heat flux each add up to a quarter to the square of the fastest frequency.
  const double gain = limit.of_waves / std::sqrt(1.5) / limit.dt;
  if (lagged_form_of(limit.cause) == nullptr || !std::isfinite(gain) || gain <= kLeastGain) {
    return std::nullopt;
  }
  return "none; solver.lag = true" +
         std::string(model.grid().staggered ? "" : ", with the staggered scheme,") +
         " would make the step about " + rounded(gain, 2) + " times as long" +
         (model.settings().get<double>("noise.amplitude") > 0 ? " without noise, and less with it"
                                                              : "");
}

std::optional<std::string> lag_too_long(const Model& model, double least_density,
                                        double temperature, double duration, double dt) {
  if (model.fluid().terms.lag_speed == 0) return std::nullopt;
  const double lag = lags_at(model.fluid(), least_density, temperature).longer();
  const auto every = static_cast<double>(model.settings().get<Count>("output.every"));
  const double interval =
      std::min(model.settings().find<double>("output.interval").value_or(INFINITY),
               every > 0 ? every * dt : INFINITY);
  const bool beside_run = duration > 0 && lag > duration / 10;
  if (!beside_run && lag <= interval) return std::nullopt;
  return "solver.lag delays the stress and the heat flux by " + rounded(lag, 2) + " s at " +
         rounded(least_density, 3) + " g/cm^3, which is not short beside " +
         (beside_run ? "the run's " + rounded(duration, 2) + " s"
                     : "the " + rounded(interval, 2) + " s between snapshots") +
         ". Whatever changes as fast as that in this fluid is altered. Doubling solver.lag_speed "
         "shortens the lag up to four times, and the step up to twice";
}

std::optional<std::string> flow_nears_lag_speed(const Model& model, Solver& solver,
                                                const StateSummary& state) {
  const double lag_speed = model.fluid().terms.lag_speed;
  if (lag_speed == 0) return std::nullopt;
  const Grid& grid = model.grid();
  const FieldArrays<const double>& fields = solver.fields();
  double fastest = 0;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) continue;
    double square = 0;
    for (int d = 0; d < grid.dimension; ++d) square += std::pow(fields.velocity[d][i], 2);
    const double thermal = state.noise * std::sqrt(kBoltzmann * fields.temperature[i] /
                                                   (fields.density[i] * grid.cell_volume()));
    fastest = std::max(fastest, std::sqrt(square) - kThermalDeviations * thermal);
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, grid.comm));
  if (fastest <= kFastestOverLagSpeed * lag_speed) return flux_too_strong(model, fields, state);
  return "the flow reaches " + rounded(fastest, 3) + " cm/s, and solver.lag_speed is only " +
         rounded(lag_speed, 3) +
         " cm/s. The lagging stress and heat flux are not carried with the flow, so they are wrong "
         "at such speeds. Raise solver.lag_speed";
}

}  // namespace binodal

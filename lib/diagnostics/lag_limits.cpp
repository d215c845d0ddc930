#include "diagnostics/lag_limits.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "fluid/transport.hpp"
#include "rhs/lag.hpp"

namespace binodal {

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
         " would make the step about " + rounded(gain, 2) + " times as long";
}

std::optional<std::string> lag_too_long(const Model& model, double least_density,
                                        double temperature, double duration) {
  if (model.fluid().terms.lag_speed == 0) return std::nullopt;
  const double lag = lags_at(model.fluid(), least_density, temperature).longer();
  const double interval = model.settings().find<double>("output.interval").value_or(INFINITY);
  const bool beside_run = duration > 0 && lag > duration / 10;
  if (!beside_run && lag <= interval) return std::nullopt;
  return "solver.lag delays the stress and the heat flux by " + rounded(lag, 2) + " s at " +
         rounded(least_density, 3) + " g/cm^3, which is not short beside " +
         (beside_run ? "the run's " + rounded(duration, 2) + " s"
                     : "output.interval, " + rounded(interval, 2) + " s") +
         ". Whatever changes as fast as that in this fluid is altered. Doubling solver.lag_speed "
         "shortens the lag up to four times, and the step up to twice";
}

std::optional<std::string> flow_nears_lag_speed(const Model& model, Solver& solver,
                                                const StateSummary& state) {
  constexpr double kFastest = 0.25;  // of c
  constexpr double kDeviations = 7;  // of the thermal motion, which is no flow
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
    fastest = std::max(fastest, std::sqrt(square) - kDeviations * thermal);
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, grid.comm));
  if (fastest <= kFastest * lag_speed) return std::nullopt;
  return "the flow reaches " + rounded(fastest, 3) + " cm/s, and solver.lag_speed is only " +
         rounded(lag_speed, 3) +
         " cm/s. The lagging stress and heat flux are not carried with the flow, so they are wrong "
         "at such speeds. Raise solver.lag_speed";
}

}  // namespace binodal

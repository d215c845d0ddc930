// What solver.lag would gain, and where it changes the result.
#pragma once

#include "diagnostics/state_summary.hpp"

namespace binodal {

/// For the report of `check`: c and τ with the lag, and without it what it would gain, if that is
/// much.
std::optional<std::string> lag_report(const Model& model, const StepLimit& limit, Range densities,
                                      double temperature);

/// A warning if τ is not short beside the run or the time between its snapshots.
std::optional<std::string> lag_too_long(const Model& model, double least_density,
                                        double temperature, double duration, double dt);

/// A warning if the flow nears c, or the fluxes are too strong for it. Collective.
std::optional<std::string> flow_nears_lag_speed(const Model& model, Solver& solver,
                                                const StateSummary& state);

}  // namespace binodal

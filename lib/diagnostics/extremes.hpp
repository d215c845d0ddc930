// The temperatures and densities that a run has, or that its boundaries prescribe.
#pragma once

#include "diagnostics/state_summary.hpp"
#include "fluid/limits.hpp"

namespace binodal {

/// Collective. A cell counts only as far as the noise cannot explain it.
Extremes extremes(const Model& model, const StateSummary& state,
                  const FieldArrays<const double>& fields);

}  // namespace binodal

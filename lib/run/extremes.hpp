// The temperatures and densities that a run has, or that its boundaries hold it to.
#pragma once

#include "fluid/limits.hpp"
#include "run/survey.hpp"

namespace binodal {

/// Collective. A cell counts only as far as the noise cannot explain it.
Extremes extremes(const Model& model, const Survey& state, const FieldArrays<const double>& fields);

}  // namespace binodal

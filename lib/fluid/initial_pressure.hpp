// initial.pressure, which stands for initial.density.
#pragma once

#include <binodal/fluid.hpp>

namespace binodal {

/// If a pressure is given, computes initial.density from it, so that every shape can read that.
/// This does not count as reading any of them.
void resolve_initial_density(Settings& settings, const EquationOfState& eos);

}  // namespace binodal

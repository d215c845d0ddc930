// Formulas of x, y and z, which replace fields of any initial state.
#pragma once

#include <binodal/initial_state.hpp>

namespace binodal {

/// The state of initial.shape, changed by initial.density_formula and its like.
std::unique_ptr<InitialState> make_initial_state(const ModuleContext& context);

}  // namespace binodal

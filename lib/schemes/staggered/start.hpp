// The density and momentum of a state that is given by its primitive fields.
#pragma once

#include "rhs/plane_ring.hpp"

namespace binodal::staggered {

/// Leaves the energy zero, and all of a cell that is not fluid. Added fields stay as they are.
/// Collective.
void set_mass_and_momentum(const Model& model, Halo& halo, const FieldArrays<double>& fields,
                           double* state);

}  // namespace binodal::staggered

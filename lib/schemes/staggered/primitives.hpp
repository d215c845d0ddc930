// From the conserved fields to the primitive ones, in place. The state is gathered with each
// momentum in its velocity's row and the energy in the temperature's.
#pragma once

#include <binodal/staggered_term.hpp>

#include "rhs/plane_ring.hpp"

namespace binodal::staggered {

StateSlots slots_of_state(int dimension);

/// v = m/⟨ρ⟩ on the batch's faces, and j = ρ̂v. Along the planes' axis, j is that of the plane
/// before, since ρ̂ reaches further.
void find_velocities(const detail::Batch& batch);

/// e = (E − kinetic − stored)/ρ, into `energy`.
void find_internal_energy(const detail::Batch& batch, const double* stored, double* energy);

/// T, P, s and μ, from e and from the stored energy's part of μ.
void find_thermodynamics(const Fluid& fluid, const detail::Batch& batch, double* energy,
                         const double* stored_potential);

}  // namespace binodal::staggered

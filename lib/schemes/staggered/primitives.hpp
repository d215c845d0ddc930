// From the conserved fields to the primitive ones, in place. The state lies in each slot_of_state.
#pragma once

#include <binodal/staggered_term.hpp>

#include "rhs/plane_ring.hpp"

namespace binodal::staggered {

/// v = m/⟨ρ⟩ on the batch's faces, and j = ρ̂v. Along the planes' axis, j is that of the plane
/// before, since ρ̂ reaches further.
template <class Real>
void find_velocities(const Batch<Real>& batch);

/// e = (E − kinetic − stored)/ρ, into `energy`.
template <class Real>
void find_internal_energy(const Batch<Real>& batch, const Real* stored, Real* energy);

/// T, P, s and μ, from e and from the stored energy's part of μ.
template <class Real>
void find_thermodynamics(const Fluid& fluid, const Batch<Real>& batch, Real* energy,
                         const Real* stored_potential);

}  // namespace binodal::staggered

// From the state to the primitive fields.
#pragma once

#include <binodal/staggered_term.hpp>

#include "rhs/plane_ring.hpp"

namespace binodal::staggered {

/// The state is gathered into the rows of the primitives that replace it, which keeps the ring
/// small. Until then those rows have these names.
inline constexpr VelocityField kMomentum = kVelocity;
inline constexpr Field kTotalEnergy = kTemperature;

/// What lies between the state and the primitives, over one batch.
template <class Real>
struct ThermodynamicRows {
  static constexpr int kCount = 4;
  explicit ThermodynamicRows(RowPool<Real>& pool)
      : stored_energy(pool.take(1)),
        stored_potential(pool.take(1)),
        internal_energy(pool.take(1)),
        fluid_temperature(pool.take(1)) {}

  /// For kernels that give a Stored.
  [[nodiscard]] Sum<Real> stored() const { return {stored_energy, 2}; }

  Real* stored_energy;      ///< of the terms and the walls, per volume
  Real* stored_potential;   ///< their part of μ
  Real* internal_energy;    ///< e, per mass
  Real* fluid_temperature;  ///< T(ρ, e), which means nothing in a wall or a reservoir
};

/// v = m/⟨ρ⟩ on the batch's faces, and j = ρ̂v. Along the planes' axis, j is that of the plane
/// before, since ρ̂ reaches further.
template <class Real>
void find_velocities(const Batch<Real>& batch);

/// e = (E − kinetic − stored)/ρ
template <class Real>
void find_internal_energy(const Batch<Real>& batch, const ThermodynamicRows<Real>& rows);

/// T, P, s and μ, from e and from the stored energy's part of μ.
template <class Real>
void find_thermodynamics(const Fluid& fluid, const Batch<Real>& batch,
                         const ThermodynamicRows<Real>& rows);

}  // namespace binodal::staggered

// From the stresses in cells and on edges to fluxes.
#pragma once

#include <binodal/staggered_term.hpp>

namespace binodal::staggered {

/// At a batch's first point.
template <class Real>
struct StressRows {
  const Real* normal;
  const Real* shear;
  std::ptrdiff_t next_plane;    ///< the step to its normal stresses
  std::ptrdiff_t plane_before;  ///< the step to its shear stresses
};

/// Subtracts σ_dc from the momentum flux through the faces along each d, and its work, Σ_c ⟨σ_dc
/// ⟨v_c⟩_d⟩_c, from the energy flux. For c = d the work is ⟨σ_dd⟩_d v_d.
template <class Real>
void subtract_stress(const detail::Batch<Real>& batch, const StressRows<Real>& stresses,
                     const std::array<Real*, 3>& fluxes);

}  // namespace binodal::staggered

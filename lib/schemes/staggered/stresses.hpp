// From the stresses in cells and on edges to fluxes.
#pragma once

#include <binodal/staggered_term.hpp>

namespace binodal::staggered {

/// At a batch's first point, in arrays that keep two planes.
struct StressRows {
  const double* normal;        ///< this plane and the next
  const double* shear;         ///< this plane and the one before
  std::ptrdiff_t other_plane;  ///< the step to it
};

/// Subtracts σ_dc from the momentum flux through the faces along d, and its work, Σ_c ⟨σ_dc
/// ⟨v_c⟩_d⟩_c, from the energy flux. For c = d the work is ⟨σ_dd⟩_d v_d.
void subtract_stress(const detail::Batch& batch, int axis, const StressRows& stresses,
                     double* flux);

}  // namespace binodal::staggered

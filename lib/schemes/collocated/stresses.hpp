// From stresses on faces and nodes to fluxes.
#pragma once

#include <binodal/stencil.hpp>

namespace binodal::collocated {

/// The stresses on a batch of faces.
struct FaceStresses {
  const double* own;
  const double* nodes;          ///< null if no term has any
  std::ptrdiff_t plane_before;  ///< the step to the nodes of the plane before
  std::array<bool, 2> slip;     ///< the walls on which a stress does no work
};

/// A face's stress is its own plus the mean of its nodes'. Subtracts it from the momentum flux, and
/// its product with ⟨v⟩_f from the energy flux.
void subtract_stress(const detail::Batch& batch, int axis, const FaceStresses& stresses,
                     double* flux);

}  // namespace binodal::collocated

// From stresses on faces and nodes to fluxes.
#pragma once

#include <binodal/stencil.hpp>

namespace binodal::collocated {

/// The stresses on a batch of faces.
template <class Real>
struct FaceStresses {
  const Real* own;              ///< a tensor's rows, like the nodes'
  const Real* nodes;            ///< null if no term has any
  std::ptrdiff_t plane_before;  ///< the step to the nodes of the plane before
};

/// A face's stress is its own plus the mean of its nodes'. Subtracts it from the momentum flux, and
/// its product with ⟨v⟩_f from the energy flux, except on a slip wall.
template <class Real>
void subtract_stress(const Grid& grid, const detail::Batch<Real>& batch,
                     const FaceStresses<Real>& stresses, const std::array<Real*, 3>& fluxes);

}  // namespace binodal::collocated

// From the terms' fluxes and stresses to the change of the state. Every flux passes through the one
// divergence here, and so conserves by construction.
#pragma once

#include <binodal/stencil.hpp>

namespace binodal {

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

/// What to do with the right-hand side R(U) of a state U.
struct Update {
  double* result;
  /// result = base + weight (U − base + dt R), or weight dt R if this is null. It may be `result`.
  /// Written as an increment, a stage conserves even though its weights do not add up to exactly 1.
  const double* base = nullptr;
  double weight = 1;
  double dt = 1;
};

/// A row of cells and the fluxes around it.
struct RowFluxes {
  Index first_cell;  ///< in the state's arrays
  Index count;
  std::array<const double*, 3> low;  ///< through the faces on the low side, for each axis
  std::array<const double*, 3> high;
  const double* sources;  ///< null if no term has any
};

void update_row(const detail::Batch& batch, const RowFluxes& row, const double* state,
                Index field_stride, const Update& update);

}  // namespace binodal

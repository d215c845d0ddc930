// The state as PETSc sees it: a composite of one scalar DMDA for each of its fields. A rank's
// part is therefore one plain array after another, as vector instructions want it.
#pragma once

#include <petscdm.h>

#include "base/petsc.hpp"
#include "grid/decomposition.hpp"

namespace binodal {

class StateVector {
 public:
  /// Collective. `values` holds this rank's part, and must outlive the vector.
  StateVector(const Grid& grid, const Decomposition& decomposition, int fields, double* values);

  [[nodiscard]] DM dm() const { return composite_; }
  [[nodiscard]] Vec vec() const { return vector_; }

 private:
  Owned<DM, DMDestroy> dmda_;
  Owned<DM, DMDestroy> composite_;
  Owned<Vec, VecDestroy> vector_;
};

}  // namespace binodal

#include "grid/state_vector.hpp"

#include <petscdmcomposite.h>
#include <petscdmda.h>

#include <type_traits>
#include <vector>

namespace binodal {

static_assert(std::is_same_v<PetscScalar, double>, "Binodal needs a real, double-precision PETSc");

StateVector::StateVector(const Grid& grid, const Decomposition& decomposition, int fields,
                         double* values) {
  std::array<PetscInt, 3> cells = {};
  std::array<PetscInt, 3> ranks = {};
  std::array<std::vector<PetscInt>, 3> sizes;
  std::array<DMBoundaryType, 3> boundaries = {};
  for (int axis = 0; axis < 3; ++axis) {
    cells[axis] = static_cast<PetscInt>(grid.cells[axis] - decomposition.start(axis, 0));
    ranks[axis] = static_cast<PetscInt>(decomposition.ranks_along()[axis]);
    const bool wraps = axis < grid.dimension && grid.periodic[axis];
    boundaries[axis] = wraps ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;
    for (Index part = 0; part < ranks[axis]; ++part) {
      const Index size = decomposition.start(axis, part + 1) - decomposition.start(axis, part);
      sizes[axis].push_back(static_cast<PetscInt>(size));
    }
  }

  check_petsc(DMDACreate(grid.comm, dmda_.out()));
  check_petsc(DMSetDimension(dmda_, grid.dimension));
  check_petsc(DMDASetSizes(dmda_, cells[0], cells[1], cells[2]));
  check_petsc(DMDASetNumProcs(dmda_, ranks[0], ranks[1], ranks[2]));
  check_petsc(DMDASetOwnershipRanges(dmda_, sizes[0].data(), sizes[1].data(), sizes[2].data()));
  check_petsc(DMDASetBoundaryType(dmda_, boundaries[0], boundaries[1], boundaries[2]));
  check_petsc(DMDASetDof(dmda_, 1));
  // Halo brings the ghost cells, without the copy of the whole box that a local vector takes.
  check_petsc(DMDASetStencilWidth(dmda_, 0));
  check_petsc(DMSetUp(dmda_));
  check_petsc(DMViewFromOptions(dmda_, nullptr, "-da_view"));

  check_petsc(DMCompositeCreate(grid.comm, composite_.out()));
  for (int field = 0; field < fields; ++field) check_petsc(DMCompositeAddDM(composite_, dmda_));
  check_petsc(DMSetUp(composite_));
  check_petsc(DMClearGlobalVectors(dmda_));
  check_petsc(DMClearLocalVectors(dmda_));

  const auto size = static_cast<PetscInt>(fields * grid.local.count());
  check_petsc(VecCreateMPIWithArray(grid.comm, 1, size, PETSC_DECIDE, values, vector_.out()));
  check_petsc(VecSetDM(vector_, composite_));
}

}  // namespace binodal

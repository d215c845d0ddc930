#include "study/barrier/model_step.hpp"

#include <algorithm>
#include <span>

namespace binodal::barrier {

ModelStep::ModelStep(const Landscape& landscape)
    : landscape_(landscape),
      argument_(landscape.zeros()),
      image_(argument_),
      right_side_(argument_),
      solution_(argument_) {
  MPI_Comm comm = landscape.grid().comm;
  const auto size = static_cast<PetscInt>(argument_.size());
  check_petsc(VecCreateMPIWithArray(comm, 1, size, PETSC_DECIDE, right_side_.data(),
                                    right_side_vector_.out()));
  check_petsc(
      VecCreateMPIWithArray(comm, 1, size, PETSC_DECIDE, solution_.data(), solution_vector_.out()));
  check_petsc(MatCreateShell(comm, size, size, PETSC_DECIDE, PETSC_DECIDE, this, matrix_.out()));
  check_petsc(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
  check_petsc(KSPCreate(comm, solver_.out()));
  check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
  check_petsc(KSPSetType(solver_, KSPSTCG));
  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(solver_, &preconditioner));
  check_petsc(PCSetType(preconditioner, PCNONE));
}

// The argument is normal to what is fixed, as all the solver's vectors are.
PetscErrorCode ModelStep::multiply(Mat matrix, Vec x, Vec result) {
  ModelStep* self = nullptr;
  const double* from = nullptr;
  double* to = nullptr;
  PetscCall(MatShellGetContext(matrix, &self));
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArrayWrite(result, &to));
  const auto times = [](Pack a, Pack b) { return a * b; };
  try {
    assign(self->argument_, times, self->scaling_, std::span(from, self->argument_.size()));
    self->landscape_.apply_hessian(*self->hessian_, self->argument_, self->image_);
    assign(self->image_, times, self->scaling_, self->image_);
    self->landscape_.project(self->image_, self->normals_);
  } catch (const Error&) {
    return PETSC_ERR_LIB;
  }
  std::ranges::copy(self->image_, to);
  PetscCall(VecRestoreArrayRead(x, &from));
  return VecRestoreArrayWrite(result, &to);
}

ModelStep::Result ModelStep::find(const Values& gradient, const Hessian& hessian,
                                  const std::vector<Values>& fixed, double radius,
                                  double accuracy) {
  constexpr PetscInt kMostIterations = 2000;
  hessian_ = &hessian;
  scaling_ = landscape_.preconditioner(hessian);
  for (double& factor : scaling_) factor = std::sqrt(factor);
  normals_.clear();
  for (const Values& normal : fixed) landscape_.extend(normals_, product(normal, scaling_));

  double* values = nullptr;  // through PETSc, which keeps a vector's norm until it changes
  check_petsc(VecGetArray(right_side_vector_, &values));
  assign(
      right_side_, [](Pack a, Pack b) { return -a * b; }, gradient, scaling_);
  landscape_.project(right_side_, normals_);
  check_petsc(VecRestoreArray(right_side_vector_, &values));

  check_petsc(KSPSetTolerances(solver_, accuracy, 0, 1e100, kMostIterations));
  check_petsc(KSPCGSetRadius(solver_, radius));
  check_petsc(KSPSolve(solver_, right_side_vector_, solution_vector_));
  double model = 0;
  check_petsc(KSPCGGetObjFcn(solver_, &model));
  return {product(solution_, scaling_), -model, landscape_.norm(solution_)};
}

}  // namespace binodal::barrier

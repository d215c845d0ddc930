// The step that lowers a quadratic model of the free energy most, within a radius of trust. PETSc's
// KSPSTCG finds it: conjugate gradients that stop at that radius, so the Hessian may be indefinite.
#pragma once

#include <petscksp.h>

#include "base/petsc.hpp"
#include "study/barrier/landscape.hpp"

namespace binodal::barrier {

class ModelStep {
 public:
  struct Result {
    Values change;
    double fall;    ///< of the model
    double length;  ///< in the norm of the radius
  };

  explicit ModelStep(const Landscape& landscape);
  ModelStep(const ModelStep&) = delete;
  ModelStep& operator=(const ModelStep&) = delete;

  /// Minimises g·δ + ½ δ·Hδ among the δ that are normal to `fixed`, until the
  /// model's gradient has fallen to the fraction `accuracy`. Collective.
  Result find(const Values& gradient, const Hessian& hessian, const std::vector<Values>& fixed,
              double radius, double accuracy);

 private:
  static PetscErrorCode multiply(Mat matrix, Vec x, Vec result);

  const Landscape& landscape_;
  // The solver sees δ over `scaling_`, which evens out the diagonal.
  const Hessian* hessian_ = nullptr;
  Values scaling_;
  std::vector<Values> normals_;
  Values argument_;
  Values image_;
  Values right_side_;
  Values solution_;
  Owned<Vec, VecDestroy> right_side_vector_;
  Owned<Vec, VecDestroy> solution_vector_;
  Owned<Mat, MatDestroy> matrix_;
  Owned<KSP, KSPDestroy> solver_;
};

}  // namespace binodal::barrier

// Linear equations between neighbouring cells, solved to the same bits on any rank count.
#pragma once

#include <binodal/exact_sum.hpp>

#include "schemes/staggered/stencil_matrix.hpp"

namespace binodal::balance {

/// Over Grid::local.
using Values = std::vector<double>;

/// Σ term(i) over the fluid cells of all ranks.
template <class Term>
double fluid_sum(const Grid& grid, Term term) {
  ExactSum sum;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (!grid.is_solid(i)) sum += term(i);
  }
  return sum.total(grid.comm);
}

/// −DG between fluid cells, with no flux through any boundary.
staggered::StencilMatrix minus_laplacian(const Model& model);

/// (matrix + diagonal) x = b in the fluid cells, for a sum that is symmetric and positive definite.
class StencilSolver {
 public:
  /// Collective.
  StencilSolver(const Model& model, staggered::StencilMatrix matrix, Values diagonal);

  /// By conjugate gradients, until the residual of the guess `x` has fallen by `tolerance`.
  /// Collective.
  [[nodiscard]] Values solve(const Values& b, Values x, double tolerance);

 private:
  void apply(const Values& x, Values& result);

  const Grid& grid_;
  staggered::StencilMatrix matrix_;
  staggered::PaddedField padded_;
  Values diagonal_;
  Values preconditioner_;  ///< zero in a solid
};

}  // namespace binodal::balance

#include "balance/stencil_solver.hpp"

#include <binodal/pack.hpp>

#include "grid/geometry.hpp"

namespace binodal::balance {

using staggered::StencilMatrix;

StencilMatrix minus_laplacian(const Model& model) {
  const Grid& grid = model.grid();
  const auto is_fluid = [&](const Index3& cell) {
    return model.geometry().at(cell).kind == Geometry::kFluid;
  };
  StencilMatrix matrix(grid.local);
  staggered::row_starts(grid.local).for_each([&](const Index3& first, Index /*row*/) {
    const Values zeros(whole_packs(grid.local.size[0]));
    StencilMatrix::Bands bands = {{{0, 0, 0}, zeros}};
    for (int axis = 0; axis < grid.dimension; ++axis) {
      const double weight = 1 / (grid.spacing[axis] * grid.spacing[axis]);
      for (const int sign : {-1, 1}) {
        StencilMatrix::Band band = {{0, 0, 0}, zeros};
        band.offset[axis] = sign;
        for (Index x = 0; x < grid.local.size[0]; ++x) {
          const Index3 cell = staggered::displaced(first, {x, 0, 0});
          if (!is_fluid(cell) || !is_fluid(staggered::displaced(cell, band.offset))) continue;
          band.entries[x] = -weight;
          bands.front().entries[x] += weight;
        }
        bands.push_back(std::move(band));
      }
    }
    matrix.append_row(std::move(bands));
  });
  return matrix;
}

StencilSolver::StencilSolver(const Model& model, StencilMatrix matrix, Values diagonal)
    : grid_(model.grid()),
      matrix_(std::move(matrix)),
      padded_(model),
      diagonal_(std::move(diagonal)),
      preconditioner_(grid_.local.count()) {
  for (Index i = 0; i < grid_.local.count(); ++i) {
    const double whole = diagonal_[i] + matrix_.entry(i, {});
    if (!grid_.is_solid(i) && whole > 0) preconditioner_[i] = 1 / whole;
  }
}

void StencilSolver::apply(const Values& x, Values& result) {
  padded_.fill(x.data());
  matrix_.apply(padded_, result.data());
  for (Index i = 0; i < grid_.local.count(); ++i) result[i] += diagonal_[i] * x[i];
}

Values StencilSolver::solve(const Values& b, Values x, double tolerance) {
  const Index count = grid_.local.count();
  const Index most_iterations = 20 * (grid_.cells[0] + grid_.cells[1] + grid_.cells[2]);
  Values residual(count);
  Values direction(count);
  Values image(count);
  apply(x, image);
  for (Index i = 0; i < count; ++i) residual[i] = b[i] - image[i];
  double goal = 0;
  double previous = INFINITY;
  for (Index iteration = 0; iteration < most_iterations; ++iteration) {
    const double norm =
        fluid_sum(grid_, [&](Index i) { return preconditioner_[i] * residual[i] * residual[i]; });
    if (iteration == 0) goal = tolerance * tolerance * norm;
    if (!(norm > goal)) break;
    for (Index i = 0; i < count; ++i) {
      direction[i] *= norm / previous;
      direction[i] += preconditioner_[i] * residual[i];
    }
    apply(direction, image);
    const double curvature = fluid_sum(grid_, [&](Index i) { return direction[i] * image[i]; });
    if (!(curvature > 0)) break;
    for (Index i = 0; i < count; ++i) {
      x[i] += norm / curvature * direction[i];
      residual[i] -= norm / curvature * image[i];
    }
    previous = norm;
  }
  return x;
}

}  // namespace binodal::balance

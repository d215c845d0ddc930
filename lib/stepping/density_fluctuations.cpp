// With H = a − κ DG, and white noises ξ in cells and η on faces, b = √a ξ + √κ Dη has the
// covariance H. So the solution of H δρ = b has the covariance H⁻¹, whatever the walls and solids.
// It is found by conjugate gradients with exact sums, since PETSc's would depend on the ranks.
#include "stepping/density_fluctuations.hpp"

#include <algorithm>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "grid/geometry.hpp"
#include "grid/halo.hpp"

namespace binodal {
namespace {

using Values = std::vector<double>;

Index3 neighbour(Index3 cell, int side) {
  cell[axis_of(side)] -= inward(side);
  return cell;
}

class Hessian {
 public:
  Hessian(const Model& model, const FieldArrays<double>& fields)
      : grid_(model.grid()),
        kappa_(model.fluid().kappa),
        halo_(grid_, model.decomposition(), 1, 1),
        bulk_(grid_.local.count()),
        inverse_diagonal_(bulk_.size()),
        links_(bulk_.size()) {
    constexpr double kSoftest = 1e-6;  // of an ideal gas's ∂P/∂ρ, so that H is never singular
    const EquationOfState& eos = *model.fluid().eos;
    for_each_fluid([&](const Index3& cell, Index i) {
      const double density = fields.density[i];
      const double ideal = kBoltzmann * fields.temperature[i] / eos.molecular_mass();
      const double stiffness = std::abs(eos.dp_drho(density, fields.temperature[i]));
      double diagonal = bulk_[i] = std::max(stiffness, kSoftest * ideal) / density;
      for (int side = 0; kappa_ > 0 && side < 2 * grid_.dimension; ++side) {
        if (model.geometry().at(neighbour(cell, side)).kind != Geometry::kFluid) continue;
        links_[i] |= 1U << side;
        diagonal += coupling(side);
      }
      inverse_diagonal_[i] = 1 / diagonal;
    });
  }

  /// b, times √(k_B T).
  [[nodiscard]] Values random_force(const InitialNormals& normals,
                                    const double* temperature) const {
    Values force = normals.in_cells(kDensity, grid_.local);
    for (std::size_t i = 0; i < force.size(); ++i) force[i] *= std::sqrt(bulk_[i]);
    for (int axis = 0; kappa_ > 0 && axis < grid_.dimension; ++axis) {
      Box faces = grid_.local;
      --faces.start[axis];
      ++faces.size[axis];
      const Values eta = normals.for_gradient(axis, faces);
      const int low = side_number(axis, kLow);
      const int high = side_number(axis, kHigh);
      const double weight = std::sqrt(coupling(low));
      for_each_fluid([&](const Index3& cell, Index i) {
        if (is_linked(i, high)) force[i] += weight * eta[faces.offset(cell)];
        if (is_linked(i, low)) force[i] -= weight * eta[faces.offset(neighbour(cell, low))];
      });
    }
    for_each_fluid([&](const Index3& /*cell*/, Index i) {
      force[i] *= std::sqrt(kBoltzmann * temperature[i]);
    });
    return force;
  }

  /// The x of sum zero for which Hx − b is uniform. The preconditioner is H's diagonal.
  [[nodiscard]] Values solve(Values residual) {
    constexpr double kTolerance = 1e-6;  // the normal numbers have single precision
    const std::size_t size = residual.size();
    const Values& weight = inverse_diagonal_;
    const double weights = total([&](std::size_t i) { return weight[i]; });
    Values x(size);
    Values direction(size);
    Values image(size);
    double goal = 0;
    double previous = INFINITY;
    for (;;) {
      const double uniform =
          total([&](std::size_t i) { return weight[i] * residual[i]; }) / weights;
      for (double& value : residual) value -= uniform;
      const double norm =
          total([&](std::size_t i) { return weight[i] * residual[i] * residual[i]; });
      if (goal == 0) goal = kTolerance * kTolerance * norm;
      if (!(norm > goal) || grid_.fluid_count() == 1) return x;

      for (std::size_t i = 0; i < size; ++i) {
        direction[i] *= norm / previous;
        direction[i] += weight[i] * residual[i];
      }
      apply(direction, image);
      const double step = norm / total([&](std::size_t i) { return direction[i] * image[i]; });
      for (std::size_t i = 0; i < size; ++i) {
        x[i] += step * direction[i];
        residual[i] -= step * image[i];
      }
      previous = norm;
    }
  }

 private:
  template <class Visit>
  void for_each_fluid(Visit visit) const {
    grid_.local.for_each([&](const Index3& cell, Index i) {
      if (!grid_.is_solid(i)) visit(cell, i);
    });
  }

  template <class Term>
  [[nodiscard]] double total(Term term) const {
    ExactSum sum;
    for (std::size_t i = 0; i < bulk_.size(); ++i) sum += term(i);
    return sum.total(grid_.comm);
  }

  [[nodiscard]] bool is_linked(Index i, int side) const { return (links_[i] >> side & 1) != 0; }
  /// κ/Δx²
  [[nodiscard]] double coupling(int side) const {
    return kappa_ / (grid_.spacing[axis_of(side)] * grid_.spacing[axis_of(side)]);
  }

  void apply(const Values& x, Values& result) {
    halo_.exchange(x.data());
    std::array<double, kSides> couplings = {};
    for (int side = 0; side < kSides; ++side) couplings[side] = coupling(side);
    for_each_fluid([&](const Index3& cell, Index i) {
      double sum = bulk_[i] * x[i];
#pragma GCC unroll 6
      for (int side = 0; side < kSides; ++side) {
        if (!is_linked(i, side)) continue;
        sum += couplings[side] * (x[i] - *halo_.at(neighbour(cell, side)).first);
      }
      result[i] = sum;
    });
  }

  const Grid& grid_;
  double kappa_;
  Halo halo_;
  Values bulk_;                      ///< a; zero in a solid
  Values inverse_diagonal_;          ///< likewise
  std::vector<std::uint8_t> links_;  ///< a bit for each side on which κ ties a cell to the next
};

}  // namespace

std::vector<double> density_fluctuations(const Model& model, const FieldArrays<double>& fields,
                                         const InitialNormals& normals) {
  Hessian hessian(model, fields);
  return hessian.solve(hessian.random_force(normals, fields.temperature));
}

}  // namespace binodal

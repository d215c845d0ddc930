// The Hessian of the free energy is H = a − D w G, with w = κ for the gradient energy. For white
// noises ξ in cells and η on faces, b = √a ξ + D √w η has the covariance H.
// So the solution of H δρ = b has the covariance H⁻¹, whatever the walls and solids.
// It is found by conjugate gradients with exact sums, since PETSc's would depend on the ranks.
#include "stepping/density_fluctuations.hpp"

#include <algorithm>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "grid/surfaces.hpp"
#include "schemes/staggered/term_energy.hpp"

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
        of_terms_(staggered::TermEnergy(model).hessian(fields.density)),
        padded_(model),
        bulk_(grid_.local.count()),
        inverse_diagonal_(bulk_.size()) {
    constexpr double kSoftest = 1e-6;  // of an ideal gas's ∂P/∂ρ, so that H is never singular
    const EquationOfState& eos = *model.fluid().eos;
    collectively(grid_.comm, [&] { refuse_other_couplings(model.settings()); });
    for_each_fluid([&](const Index3& /*cell*/, Index i) {
      const double density = fields.density[i];
      const double ideal = kBoltzmann * fields.temperature[i] / eos.molecular_mass();
      const double stiffness = eos.dp_drho(density, fields.temperature[i]) / density + row_sum(i);
      bulk_[i] = std::max(std::abs(stiffness), kSoftest * ideal / density) - row_sum(i);
      inverse_diagonal_[i] = 1 / (bulk_[i] + of_terms_.entry(i, {}));
    });
  }

  /// b, times √(k_B T).
  [[nodiscard]] Values random_force(const InitialNormals& normals,
                                    const double* temperature) const {
    Values force = normals.in_cells(kDensity, grid_.local);
    for (Index i = 0; i < std::ssize(force); ++i) force[i] *= std::sqrt(bulk_[i] + row_sum(i));
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      Box faces = grid_.local;
      --faces.start[axis];
      ++faces.size[axis];
      const Values eta = normals.for_gradient(axis, faces);
      const int low = side_number(axis, kLow);
      const int high = side_number(axis, kHigh);
      for_each_fluid([&](const Index3& cell, Index i) {
        force[i] += std::sqrt(coupling(i, high)) * eta[faces.offset(cell)];
        force[i] -= std::sqrt(coupling(i, low)) * eta[faces.offset(neighbour(cell, low))];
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

  /// w of a cell's face.
  [[nodiscard]] double coupling(Index i, int side) const {
    return -of_terms_.entry(i, neighbour({}, side));
  }
  /// The terms' part of a.
  [[nodiscard]] double row_sum(Index i) const {
    double sum = 0;
    for (const auto& band : of_terms_.bands_at(i)) sum += band.entries[i % grid_.local.size[0]];
    return sum;
  }

  void refuse_other_couplings(const Settings& settings) const {
    for (Index i = 0; i < grid_.local.count(); i += grid_.local.size[0]) {
      for (const auto& [offset, entries] : of_terms_.bands_at(i)) {
        const auto axes = 3 - std::ranges::count(offset, 0);
        if (axes == 0 || (axes == 1 && std::ranges::max(entries) <= 0)) continue;
        settings.refuse("initial.fluctuations",
                        "they can be drawn only for an energy that ties cells across their faces, "
                        "as a positive gradient energy does, and that of physics.terms is not one");
      }
    }
  }

  void apply(const Values& x, Values& result) {
    padded_.fill(x.data());
    of_terms_.apply(padded_, result.data());
    for (std::size_t i = 0; i < x.size(); ++i) result[i] += bulk_[i] * x[i];
  }

  const Grid& grid_;
  staggered::StencilMatrix of_terms_;
  staggered::PaddedField padded_;
  Values bulk_;              ///< H less the terms' part; zero in a solid
  Values inverse_diagonal_;  ///< likewise zero there
};

}  // namespace

std::vector<double> density_fluctuations(const Model& model, const FieldArrays<double>& fields,
                                         const InitialNormals& normals) {
  Hessian hessian(model, fields);
  return hessian.solve(hessian.random_force(normals, fields.temperature));
}

}  // namespace binodal

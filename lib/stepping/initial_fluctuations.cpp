// In equilibrium δρ, δT and δv are independent, to leading order in 1/molecules. So they are drawn
// as such, and the conserved energy follows from them. It then has the second-order terms that it
// has in equilibrium at the same mean temperature, and the noise has nothing to draw from the heat.
//
// There is no gradient energy across a boundary, and closed and inflow faces keep their velocity.
// The sample follows the noise's seed, amplitude and filter, but is independent of the run's noise.
#include "stepping/initial_fluctuations.hpp"

#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "base/text.hpp"
#include "grid/geometry.hpp"
#include "grid/halo.hpp"
#include "stepping/density_fluctuations.hpp"
#include "stepping/diagnosis.hpp"

namespace binodal {
namespace {

const Setting<bool> kFluctuations{{
    .name = "initial.fluctuations",
    .help = "Start with the thermal fluctuations of density, velocity and temperature. Otherwise "
            "the noise draws their energy from the heat, and the fluid cools.",
    .fallback = "false",
}};

using Values = std::vector<double>;

class Fluctuations {
 public:
  Fluctuations(const Model& model, const FieldArrays<double>& fields)
      : model_(model),
        grid_(model.grid()),
        eos_(*model.fluid().eos),
        fields_(fields),
        normals_(model.context()),
        densities_(grid_, model.decomposition(), 1, 1) {}

  void add() {
    warn_of_unstable_cells();
    densities_.exchange(fields_.density);
    Vector3 momentum = {};
    for (int axis = 0; axis < grid_.dimension; ++axis) momentum[axis] = total_momentum(axis);

    add_to_density();
    refuse_impossible();
    densities_.exchange(fields_.density);
    for (int axis = 0; axis < grid_.dimension; ++axis) add_to_velocity(axis, momentum[axis]);
    if (!model_.fluid().isothermal) add_to_temperature();
    refuse_impossible();
  }

 private:
  /// A cell, or on a staggered grid a face, whose velocity is free to change.
  struct Mover {
    Index3 location;
    double density;
    double temperature;
    double& velocity;
  };

  template <class Visit>
  void for_each_fluid(Visit visit) const {
    grid_.local.for_each([&](const Index3& cell, Index i) {
      if (!grid_.is_solid(i)) visit(cell, i);
    });
  }

  /// Of the cell beyond a face; none if the face is closed, or its flow prescribed.
  [[nodiscard]] std::optional<double> density_beyond(const Index3& cell) const {
    const auto [kind, surface] = model_.geometry().at(cell);
    if (kind == Geometry::kFluid) return *densities_.at(cell).first;
    if (kind == Geometry::kSolid || model_.reservoirs()[surface].prescribes_flow())
      return std::nullopt;
    return model_.reservoirs()[surface].density;
  }

  // A low opening is no cell's high face, and is known by its cell's mean velocity.
  template <class Visit>
  void for_each_mover(int axis, Visit visit) const {
    for_each_fluid([&](const Index3& cell, Index i) {
      double& mean = fields_.velocity[axis][i];
      const double density = fields_.density[i];
      const double temperature = fields_.temperature[i];
      if (!grid_.staggered) return visit(Mover{cell, density, temperature, mean});

      double& high = fields_.face_velocity[axis][i];
      double low = 2 * mean - high;
      Index3 next = cell;
      ++next[axis];
      if (const auto beyond = density_beyond(next)) {
        visit(Mover{cell, (density + *beyond) / 2, temperature, high});
      }
      if (cell[axis] > 0 || !grid_.open[axis][kLow]) return;
      next[axis] = -1;
      if (const auto beyond = density_beyond(next)) {
        visit(Mover{next, (density + *beyond) / 2, temperature, low});
      }
      mean = (low + high) / 2;
    });
  }

  [[nodiscard]] double total_momentum(int axis) const {
    ExactSum sum;
    for_each_mover(axis, [&](const Mover& mover) { sum += mover.density * mover.velocity; });
    return sum.total(grid_.comm);
  }

  void add_to_density() const {
    const Values change = density_fluctuations(model_, fields_, normals_);
    for_each_fluid([&](const Index3& /*cell*/, Index i) { fields_.density[i] += change[i]; });
  }

  // ⟨δv²⟩ = k_B T/(ρ ΔV)
  void add_to_velocity(int axis, double momentum) const {
    const Box& locations = model_.state_grid().local;
    const Values normal = normals_.for_velocity(axis, locations);
    ExactSum mass;
    for_each_mover(axis, [&](const Mover& mover) {
      mover.velocity += std::sqrt(kBoltzmann * mover.temperature / mover.density) *
                        normal[locations.offset(mover.location)];
      mass += mover.density;
    });
    const double gained = total_momentum(axis) - momentum;
    const double drift = gained / mass.total(grid_.comm);
    for_each_mover(axis, [&](const Mover& mover) { mover.velocity -= drift; });
  }

  // ⟨δT²⟩ = k_B T²/(ρ c_v ΔV). Each cell gives back its part of Σ δT, in proportion to that.
  void add_to_temperature() const {
    const Values normal = normals_.in_cells(kTemperature, grid_.local);
    Values spread(normal.size());
    std::array<ExactSum, 2> sums;
    for_each_fluid([&](const Index3& /*cell*/, Index i) {
      const double density = fields_.density[i];
      const double temperature = fields_.temperature[i];
      spread[i] = temperature *
                  std::sqrt(kBoltzmann / (density * eos_.heat_capacity(density, temperature)));
      sums[0] += spread[i] * normal[i];
      sums[1] += spread[i] * spread[i];
    });
    const Values total = ExactSum::totals(sums, grid_.comm);
    for_each_fluid([&](const Index3& /*cell*/, Index i) {
      fields_.temperature[i] += spread[i] * (normal[i] - spread[i] * total[0] / total[1]);
    });
  }

  void warn_of_unstable_cells() const {
    Index unstable = 0;
    for_each_fluid([&](const Index3& /*cell*/, Index i) {
      if (eos_.dp_drho(fields_.density[i], fields_.temperature[i]) <= 0) ++unstable;
    });
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &unstable, 1, MPI_INT64_T, MPI_SUM, grid_.comm));
    if (unstable == 0) return;
    const double fraction =
        static_cast<double>(unstable) / static_cast<double>(grid_.fluid_count());
    model_.settings().warn(
        kFluctuations.name(),
        rounded(100 * fraction, 3) +
            "% of the fluid is inside the spinodal, where the bulk has no equilibrium. Its density "
            "fluctuates as if dP/drho had the other sign, so the long waves of a quench or of an "
            "interface have still to grow");
  }

  void refuse_impossible() const {
    collectively(grid_.comm, [&] {
      for_each_fluid([&](const Index3& cell, Index i) {
        BadCell state = {cell, fields_.density[i], fields_.temperature[i], {}};
        for (int c = 0; c < grid_.dimension; ++c) state.velocity[c] = fields_.velocity[c][i];
        if (is_possible(state, eos_.max_density())) return;
        model_.settings().refuse(
            kFluctuations, "they are too strong for so small a cell: " + describe(model_, state) +
                               ". Use larger cells" +
                               (grid_.dimension < 3 ? ", a larger grid.depth" : "") +
                               " or a larger noise.filter_width");
      });
    });
  }

  const Model& model_;
  const Grid& grid_;
  const EquationOfState& eos_;
  FieldArrays<double> fields_;
  InitialNormals normals_;
  Halo densities_;
};

}  // namespace

bool starts_with_fluctuations(Settings& settings) {
  if (!settings[kFluctuations]) return false;
  if (settings.get<double>("noise.amplitude") > 0) return true;
  settings.ignore(kFluctuations.name(), "with noise.amplitude = 0");
  return false;
}

void add_fluctuations(const Model& model, const FieldArrays<double>& fields) {
  Fluctuations(model, fields).add();
}

// ⟨δy²⟩ = k_B/(−s″ ΔV), in the fluid's cells and on the faces and edges that touch them.
void add_fluctuations_of_added_fields(const Model& model, Solver& solver) {
  const Box& box = model.state_grid().local;
  const StateFields& fields = model.state_fields();
  for (int n = fields.first_added(); n < fields.count(); ++n) {
    const auto& entropy = fields[n].declaration.entropy;
    if (!entropy || fields[n].declaration.conserved) continue;
    const double curvature = 2 * entropy(0) - entropy(1) - entropy(-1);
    if (!(curvature > 0)) continue;
    Box touching;
    for (int axis = 0; axis < 3; ++axis) touching.size[axis] += fields[n].between >> axis & 1;
    const Values normal = InitialNormals(model.context()).in_cells(fields[n].slot, box);
    const std::span<double> values = solver.state_field(n);
    box.for_each([&](const Index3& cell, Index i) {
      bool touches_fluid = false;
      Box{cell, touching.size}.for_each([&](const Index3& one, Index /*offset*/) {
        touches_fluid = touches_fluid || model.geometry().at(one).kind == Geometry::kFluid;
      });
      if (touches_fluid) values[i] += std::sqrt(kBoltzmann / curvature) * normal[i];
    });
  }
}

double fluctuations_memory_needed(const Model& model) {
  constexpr double kBytesPerCell = 14 * sizeof(double);  // of density_fluctuations()
  if (!starts_with_fluctuations(model.settings())) return 0;
  return kBytesPerCell * static_cast<double>(model.grid().local.count());
}

}  // namespace binodal

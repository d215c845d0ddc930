#include "study/barrier/landscape.hpp"

#include <algorithm>

#include "grid/geometry.hpp"
#include "grid/walls.hpp"

namespace binodal::barrier {
namespace {

Index3 moved(Index3 cell, int axis, Index by) {
  cell[axis] += by;
  return cell;
}

}  // namespace

WallDensity::Energy Landscape::WettedFace::at(double density) const {
  const auto [energy, slope] = wall->staggered_energy(density).value_or(WallDensity::Energy{});
  return {weight * energy, weight * slope};
}

Landscape::Landscape(const Conditions& conditions)
    : Space(conditions.model.grid().comm),
      conditions_(conditions),
      grid_(conditions.model.grid()),
      eos_(*conditions.model.fluid().eos),
      kappa_(conditions.model.fluid().kappa),
      halo_(grid_, conditions.model.decomposition(), 1, 1),
      fluid_(conditions.density.size()),
      fall_(zeros()),
      coupling_(zeros()),
      surfaces_(grid_.local.count()) {
  const Coexistence phases = conditions.phases.value_or(Coexistence{});
  jump_ = phases.liquid_density - phases.vapour_density;
  width_ = interface_width(eos_, phases, kappa_);
  tension_ = surface_tension(eos_, phases, kappa_);
  base_density_ = conditions.is_liquid ? phases.liquid_density : phases.vapour_density;
  base_potential_ = conditions.reservoir_potential.value_or(phases.chemical_potential);
  base_pressure_ = phases.pressure;

  collectively(grid_.comm, [&] {
    grid_.local.for_each([&](const Index3& cell, Index i) {
      if (conditions.fluid.mask[i] > 0) survey(cell, i);
    });
  });
  sum_neighbours(fluid_, coupling_);
  if (!conditions.reservoir_potential) extend(forbidden_, fluid_);
  const double largest_term = std::abs(base_potential_) +
                              kBoltzmann * conditions.temperature / eos_.molecular_mass() +
                              largest(coupling_) * jump_;
  round_off_ = 1e-14 * largest_term * norm(fluid_);
}

// The walls' areas and strengths are those of staggered::BoundaryMap.
void Landscape::survey(const Index3& cell, Index i) {
  const Geometry& geometry = conditions_.model.geometry();
  fluid_[i] = 1;
  fall_[i] = conditions_.fall_to(cell);
  for (int side = 0; side < 2 * grid_.dimension; ++side) {
    const int axis = axis_of(side);
    const Index3 next = moved(cell, axis, -inward(side));
    const auto [kind, surface] = geometry.at(next);
    if (kind == Geometry::kFluid) continue;
    surfaces_[i] |= 1U << surface;
    const WallDensity* wall =
        kind == Geometry::kSolid ? conditions_.model.wall_rules().density(surface) : nullptr;
    if (wall == nullptr) continue;
    Vector3 position = {};
    for (int d = 0; d < grid_.dimension; ++d) position[d] = grid_.centre(d, cell[d]);
    position[axis] = static_cast<double>(std::max(cell[axis], next[axis])) * grid_.spacing[axis];
    const double area = surface == kSolidSurface ? geometry.true_area(cell, next) : 1;
    wetted_.push_back({i, area * wall->strength_at(position) / grid_.spacing[axis], wall});
  }
}

void Landscape::sum_neighbours(const Values& x, Values& result) const {
  halo_.exchange(x.data());
  const Index length = grid_.local.size[0];
  Box rows = grid_.local;
  rows.size[0] = 1;
  Vector3 weight = {};
  for (int d = 0; d < grid_.dimension; ++d) weight[d] = kappa_ / std::pow(grid_.spacing[d], 2);
  rows.for_each([&](const Index3& first, Index row) {
    const double* own = &x[row * length];
    double* sum = &result[row * length];
    const auto beside = [&](int axis, Index by) {
      return axis < grid_.dimension ? halo_.at(moved(first, axis, by)).first : own;
    };
    const std::array across = {beside(1, -1), beside(1, 1), beside(2, -1), beside(2, 1)};
    const auto total = [&, weight](Index i, auto along, auto read) {
      return weight[0] * along + weight[1] * (read(across[0] + i) + read(across[1] + i)) +
             weight[2] * (read(across[2] + i) + read(across[3] + i));
    };
    const auto set_one = [&](Index i) {
      const double low = i > 0 ? own[i - 1] : *beside(0, -1);
      const double high = i + 1 < length ? own[i + 1] : *beside(0, length);
      sum[i] = total(i, low + high, [](const double* at) { return *at; });
    };
    set_one(0);
    Index i = 1;
    for (; i + kLanes < length; i += kLanes) {
      store(sum + i, total(i, load(own + i - 1) + load(own + i + 1),
                           [](const double* at) { return load(at); }));
    }
    for (; i < length; ++i) set_one(i);
  });
}

void Landscape::apply_hessian(const Values& stiffness, const Values& x, Values& result) const {
  sum_neighbours(x, result);
  assign(
      result,
      [](Pack fluid, Pack own, Pack coupling, Pack value, Pack neighbours) {
        return fluid * ((own + coupling) * value - neighbours);
      },
      fluid_, stiffness, coupling_, x, result);
}

Values Landscape::capillary_term(const Values& x) const {
  Values result = zeros();
  apply_hessian(zeros(), x, result);
  return result;
}

State Landscape::at(Values density) const {
  const Values excess = plus(density, -base_density_, fluid_);
  Values gradient = capillary_term(excess);
  double energy = 0;

  constexpr int kBatch = 512;
  using Row = std::array<double, kBatch>;
  Row temperature;
  temperature.fill(conditions_.temperature);
  for (Index first = 0; first < std::ssize(density); first += kBatch) {
    const int count = static_cast<int>(std::min<Index>(kBatch, std::ssize(density) - first));
    Row rho, internal, entropy, potential;
    for (int j = 0; j < count; ++j) rho[j] = fluid_[first + j] > 0 ? density[first + j] : jump_;
    eos_.energies(count, rho.data(), temperature.data(), internal.data());
    eos_.entropies_and_potentials(count, rho.data(), temperature.data(), entropy.data(),
                                  potential.data());
    for (int j = 0; j < count; ++j) {
      const Index i = first + j;
      if (fluid_[i] == 0) continue;
      const double held = base_potential_ + fall_[i];
      energy += rho[j] * (internal[j] - temperature[j] * entropy[j] - held) + base_pressure_ +
                excess[i] * gradient[i] / 2;
      gradient[i] += potential[j] - held;
    }
  }
  for (const WettedFace& face : wetted_) {
    const auto [of_wall, slope] = face.at(density[face.cell]);
    energy += of_wall;
    gradient[face.cell] += slope;
  }

  const double mean =
      is_closed() ? dot(gradient, fluid_) / static_cast<double>(conditions_.fluid.count) : 0;
  add(gradient, -mean, fluid_);
  return {std::move(density), std::move(gradient), sum(energy), base_potential_ + mean};
}

Values Landscape::stiffness(const Values& density) const {
  Values result = zeros();
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (fluid_[i] > 0) result[i] = eos_.dp_drho(density[i], conditions_.temperature) / density[i];
  }
  for (const WettedFace& face : wetted_) {
    const double rho = density[face.cell];
    const double step = 1e-7 * rho;
    result[face.cell] += (face.at(rho + step).slope - face.at(rho - step).slope) / (2 * step);
  }
  return result;
}

Values Landscape::preconditioner(const Values& stiffness) const {
  double bulk = typical_stiffness();
  for (int d = 0; d < grid_.dimension; ++d) bulk += 2 * kappa_ / std::pow(grid_.spacing[d], 2);
  Values result = zeros();
  assign(
      result, [bulk](Pack fluid, Pack own) { return fluid * bulk / (bulk + max(own, Pack{})); },
      fluid_, stiffness);
  return result;
}

Values Landscape::translation(const Values& x, int axis) const {
  const Geometry& geometry = conditions_.model.geometry();
  halo_.exchange(x.data());
  Values result = zeros();
  grid_.local.for_each([&](const Index3& cell, Index i) {
    const auto beside = [&](int by) {
      const Index3 next = moved(cell, axis, by);
      const bool is_closed = surfaces_[i] != 0 && geometry.at(next).kind != Geometry::kFluid;
      return is_closed ? x[i] : *halo_.at(next).first;
    };
    if (fluid_[i] > 0) result[i] = beside(-1) - beside(1);
  });
  return result;
}

}  // namespace binodal::barrier

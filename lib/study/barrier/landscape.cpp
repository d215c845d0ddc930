#include "study/barrier/landscape.hpp"

#include <algorithm>

#include "grid/wetted_faces.hpp"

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
      terms_(conditions.model),
      padded_(conditions.model),
      fluid_(conditions.density.size()),
      fall_(zeros()),
      surfaces_(grid_.local.count()) {
  const Coexistence phases = conditions.phases.value_or(Coexistence{});
  jump_ = phases.liquid_density - phases.vapour_density;
  const Kappa kappa = conditions.model.fluid().kappa_curve();
  width_ = interface_width(eos_, phases, kappa);
  tension_ = surface_tension(eos_, phases, kappa);
  typical_stiffness_ = kappa(phases.vapour_density + jump_ / 2) / (width_ * width_);
  base_potential_ = conditions.reservoir_potential.value_or(phases.chemical_potential);
  base_pressure_ = phases.pressure;

  collectively(grid_.comm, [&] {
    grid_.local.for_each([&](const Index3& cell, Index i) {
      if (conditions.fluid.mask[i] > 0) note_surfaces(cell, i);
    });
  });
  follow_terms(conditions.density);
  if (!conditions.reservoir_potential) extend(forbidden_, fluid_);
  const double largest_term = std::abs(base_potential_) +
                              kBoltzmann * conditions.temperature / eos_.molecular_mass() +
                              terms_hessian_.largest_entry * jump_;
  round_off_ = 1e-14 * largest_term * norm(fluid_);
}

void Landscape::note_surfaces(const Index3& cell, Index i) {
  const Model& model = conditions_.model;
  fluid_[i] = 1;
  fall_[i] = conditions_.fall_to(cell);
  for (int side = 0; side < 2 * grid_.dimension; ++side) {
    const auto [kind, surface] = model.geometry().at(moved(cell, axis_of(side), -inward(side)));
    if (kind != Geometry::kFluid) surfaces_[i] |= 1U << surface;
  }
  if (surfaces_[i] == 0) return;
  for (const auto& face :
       wetted_faces(grid_, model.geometry(), model.wall_rules(), model.boundary_values(), cell)) {
    wetted_.push_back({i, face.weight, face.wall});
  }
}

Values Landscape::potential_of_terms(const Values& density) const {
  Values energy = zeros();
  Values potential = zeros();
  terms_.evaluate(density.data(), energy.data(), potential.data());
  return potential;
}

void Landscape::follow_terms(const Values& density) const {
  constexpr double kTolerance = 1e-6;
  auto& known = terms_hessian_;
  Values potential = potential_of_terms(density);
  if (known.matrix) {
    const Values change = plus(density, -1, known.density);
    const Values predicted = plus(known.potential, 1, capillary_term(change));
    const double allowed = known.largest_entry * (kTolerance * largest(change) + 1e-13 * jump_);
    if (largest(plus(potential, -1, predicted)) <= allowed) return;
  }
  known = {std::make_shared<const staggered::StencilMatrix>(terms_.hessian(density.data())),
           density, std::move(potential)};
  for (Index i = 0; i < grid_.local.count(); ++i) {
    known.largest_entry = std::max(known.largest_entry, std::abs(known.matrix->entry(i, {})));
  }
  known.largest_entry = most(known.largest_entry);
}

void Landscape::apply_hessian(const Hessian& hessian, const Values& x, Values& result) const {
  padded_.fill(x.data());
  hessian.of_terms->apply(padded_, result.data());
  assign(
      result,
      [](Pack fluid, Pack local, Pack value, Pack of_terms) {
        return fluid * (local * value + of_terms);
      },
      fluid_, hessian.local, x, result);
}

Values Landscape::capillary_term(const Values& x) const {
  Values result = zeros();
  apply_hessian({zeros(), terms_hessian_.matrix}, x, result);
  return result;
}

State Landscape::at(Values density) const {
  Values stored = zeros();
  Values gradient = zeros();
  terms_.evaluate(density.data(), stored.data(), gradient.data());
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
      const double imposed = base_potential_ + fall_[i];
      energy += rho[j] * (internal[j] - temperature[j] * entropy[j] - imposed) + base_pressure_ +
                stored[i];
      gradient[i] += potential[j] - imposed;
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

Hessian Landscape::hessian(const Values& density) const {
  follow_terms(density);
  Values result = zeros();
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (fluid_[i] > 0) result[i] = eos_.dp_drho(density[i], conditions_.temperature) / density[i];
  }
  for (const WettedFace& face : wetted_) {
    const double rho = density[face.cell];
    const double step = 1e-7 * rho;
    result[face.cell] += (face.at(rho + step).slope - face.at(rho - step).slope) / (2 * step);
  }
  return {std::move(result), terms_hessian_.matrix};
}

Values Landscape::preconditioner(const Hessian& hessian) const {
  const double bulk = typical_stiffness() + terms_hessian_.largest_entry;
  Values result = zeros();
  assign(
      result, [bulk](Pack fluid, Pack own) { return fluid * bulk / (bulk + max(own, Pack{})); },
      fluid_, hessian.local);
  return result;
}

Values Landscape::translation(const Values& x, int axis) const {
  const Geometry& geometry = conditions_.model.geometry();
  padded_.fill(x.data());
  Values result = zeros();
  grid_.local.for_each([&](const Index3& cell, Index i) {
    const auto beside = [&](int by) {
      const Index3 next = moved(cell, axis, by);
      const bool is_closed = surfaces_[i] != 0 && geometry.at(next).kind != Geometry::kFluid;
      return is_closed ? x[i] : padded_.values()[padded_.box().offset(next)];
    };
    if (fluid_[i] > 0) result[i] = beside(-1) - beside(1);
  });
  return result;
}

}  // namespace binodal::barrier

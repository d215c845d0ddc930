#include "study/barrier/metastable.hpp"

#include <algorithm>
#include <numbers>

#include "fluid/roots.hpp"

namespace binodal::barrier {
namespace {

using std::numbers::pi;

/// If the branch does not reach that potential, its spinodal.
double density_at(const Landscape& landscape, double potential, bool liquid) {
  const Spinodal limits = landscape.conditions().limits.value_or(Spinodal{});
  const auto excess = [&](double rho) {
    return chemical_potential(landscape.eos(), rho, landscape.conditions().temperature) - potential;
  };
  return liquid ? root_above(excess, limits.liquid_density, landscape.eos())
                : root_below(excess, limits.vapour_density).value_or(limits.vapour_density);
}

template <class Test>
unsigned surfaces_where(const Landscape& landscape, Test test) {
  unsigned surfaces = 0;
  for (Index i = 0; i < landscape.grid().local.count(); ++i) {
    if (landscape.surfaces_at(i) != 0 && test(i)) surfaces |= landscape.surfaces_at(i);
  }
  check_mpi(
      MPI_Allreduce(MPI_IN_PLACE, &surfaces, 1, MPI_UNSIGNED, MPI_BOR, landscape.grid().comm));
  return surfaces;
}

}  // namespace

unsigned openings_of(const Grid& grid) {
  unsigned openings = 0;
  for (int side = 0; side < kSides; ++side) openings |= is_open(grid, side) ? 1U << side : 0;
  return openings;
}

Vector3 offset_to(const Grid& grid, const Vector3& point, const Index3& cell) {
  Vector3 offset = {};
  for (int d = 0; d < grid.dimension; ++d) {
    offset[d] = grid.centre(d, cell[d]) - point[d];
    if (grid.periodic[d]) offset[d] -= grid.length[d] * std::rint(offset[d] / grid.length[d]);
  }
  return offset;
}

unsigned touched_by_new_phase(const Landscape& landscape, const Values& density) {
  const Conditions& conditions = landscape.conditions();
  const Spinodal limits = conditions.limits.value_or(Spinodal{});
  return surfaces_where(landscape, [&](Index i) {
    return conditions.is_liquid ? density[i] < limits.vapour_density
                                : density[i] > limits.liquid_density;
  });
}

Metastable::Metastable(const Landscape& landscape, State relaxed)
    : state(std::move(relaxed)),
      bulk_density(density_at(landscape, state.potential, landscape.conditions().is_liquid)),
      new_density(density_at(landscape, state.potential, !landscape.conditions().is_liquid)),
      landscape_(landscape),
      towards_(landscape.conditions().is_liquid ? -1 : 1) {
  const Conditions& conditions = landscape.conditions();
  const Grid& grid = landscape.grid();
  const EquationOfState& eos = landscape.eos();
  const double temperature = conditions.temperature;
  const double shortfall = state.potential - chemical_potential(eos, new_density, temperature);
  drive = eos.pressure(new_density, temperature) + new_density * shortfall -
          eos.pressure(bulk_density, temperature);
  if (grid.dimension > 1) {
    bulk_nucleus = critical_nucleus(eos, bulk_density, temperature,
                                    conditions.model.fluid().kappa_curve(), grid.dimension);
  }
  room = static_cast<double>(conditions.fluid.count) * grid.cell_volume();
  if (landscape.is_closed()) {
    const Coexistence phases = conditions.phases.value_or(Coexistence{});
    const double saturated = conditions.is_liquid ? phases.liquid_density : phases.vapour_density;
    room *= towards_ * (bulk_density - saturated) / landscape.jump();
  }
}

Values Metastable::depth(const Values& density) const {
  Values result = landscape_.zeros();
  assign(
      result, [sign = towards_](Pack rho, Pack own) { return max(sign * (rho - own), Pack{}); },
      density, state.density);
  return result;
}

NucleusSize Metastable::size(const Values& density) const {
  const Grid& grid = landscape_.grid();
  const double mass = landscape_.dot(depth(density), landscape_.fluid()) * grid.cell_volume();
  const double volume = mass / landscape_.jump();
  const std::array unit_ball = {2 * grid.length[1] * grid.length[2], pi * grid.length[2],
                                4 * pi / 3};
  double extreme = -INFINITY;
  for (const double rho : density) extreme = rho > 0 ? std::max(extreme, towards_ * rho) : extreme;
  return {towards_ * mass + 0.0, volume,
          std::pow(volume / unit_ball[grid.dimension - 1], 1.0 / grid.dimension),
          towards_ * landscape_.most(extreme)};
}

// Along a periodic axis it is the mean on a circle.
Vector3 Metastable::centre(const Values& density) const {
  const Grid& grid = landscape_.grid();
  const Values deep = depth(density);
  std::vector<double> sums(6);
  grid.local.for_each([&](const Index3& cell, Index i) {
    const double weight = deep[i] * deep[i];
    for (int d = 0; d < grid.dimension; ++d) {
      const double fraction = grid.centre(d, cell[d]) / grid.length[d];
      sums[d] += weight * (grid.periodic[d] ? std::sin(2 * pi * fraction) : fraction);
      sums[3 + d] += weight * (grid.periodic[d] ? std::cos(2 * pi * fraction) : 1);
    }
  });
  landscape_.reduce(sums, MPI_SUM);
  Vector3 centre = {};
  for (int d = 0; d < grid.dimension; ++d) {
    centre[d] =
        grid.length[d] * (grid.periodic[d] ? 0.5 + std::atan2(-sums[d], -sums[3 + d]) / (2 * pi)
                                           : sums[d] / sums[3 + d]);
  }
  return centre;
}

unsigned Metastable::touched(const Values& density, double fraction) const {
  const Values deep = depth(density);
  const double least = fraction * landscape_.largest(deep);
  return surfaces_where(landscape_, [&](Index i) { return deep[i] > least; });
}

double Metastable::spread_along(const Values& density, int axis) const {
  const Grid& grid = landscape_.grid();
  const Values deep = depth(density);
  std::vector<double> layers(grid.cells[axis]);
  grid.local.for_each([&](const Index3& cell, Index i) {
    layers[cell[axis]] = std::max(layers[cell[axis]], deep[i]);
  });
  landscape_.reduce(layers, MPI_MAX);
  return std::ranges::min(layers) / std::ranges::max(layers);
}

// By classical theory a free bubble or drop is stable in a closed box only once it has used up a
// third of the supersaturation in 2D, and a quarter in 3D.
bool Metastable::is_transformed(const Values& density) const {
  if (landscape_.is_closed()) return size(density).volume > room / 5;
  return (touched_by_new_phase(landscape_, density) & openings_of(landscape_.grid())) != 0;
}

}  // namespace binodal::barrier

#include "diagnostics/state_summary.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "base/reduce.hpp"
#include "diagnostics/extremes.hpp"
#include "grid/walls.hpp"
#include "stepping/initial_fluctuations.hpp"

namespace binodal {
namespace {

using Fields = FieldArrays<const double>;

// A drained cell has under a quarter of the density of both its neighbours along an axis, and under
// half the vapour's. Noise and the zigzag beside an interface stay well below this.
constexpr double kDrained = 4;

double noise_at(const Settings& settings, const Clock& clock) {
  const bool stopped =
      clock.step >= settings.find<Count>("noise.stop_step").value_or(clock.step + 1) ||
      clock.time >= settings.find<double>("noise.stop_time").value_or(INFINITY);
  return stopped ? 0 : settings.get<double>("noise.amplitude");
}

/// The first in the whole grid's order.
Index3 cell_with(double least, const Grid& grid, const double* density) {
  const Box whole = {.size = grid.cells};
  const Index found = std::find(density, density + grid.local.count(), least) - density;
  Index first = found < grid.local.count() ? whole.offset(grid.local.cell(found)) : grid.count();
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT64_T, MPI_MIN, grid.comm));
  return whole.cell(first);
}

/// The lesser density of a cell's two neighbours, along the axis where that is greatest.
double density_around(const Index3& cell, const Grid& grid, const double* density) {
  std::array<double, 3> lesser = {INFINITY, INFINITY, INFINITY};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    for (const Index shift : {-1, 1}) {
      Index3 next = cell;
      next[axis] += shift;
      if (grid.periodic[axis]) next[axis] = (next[axis] + grid.cells[axis]) % grid.cells[axis];
      if (!grid.local.contains(next) || grid.is_solid(grid.local.offset(next))) continue;
      lesser[axis] = std::min(lesser[axis], density[grid.local.offset(next)]);
    }
  }
  all_reduce(lesser, MPI_MIN, grid.comm);
  std::ranges::replace(lesser, INFINITY, 0.0);
  return std::ranges::max(lesser);
}

/// Whether the layers across `axis` differ in their least or greatest density.
bool varies_along(int axis, const Grid& grid, const double* density) {
  constexpr double kRounding = 1e-6;
  std::vector<double> most(2 * grid.cells[axis], -INFINITY);
  grid.local.for_each([&](const Index3& cell, Index offset) {
    double* layer = &most[2 * cell[axis]];
    layer[0] = std::max(layer[0], density[offset]);
    layer[1] = std::max(layer[1], -density[offset]);
  });
  all_reduce(most, MPI_MAX, grid.comm);
  for (std::size_t i = 2; i < most.size(); ++i) {
    if (std::abs(most[i] - most[i % 2]) > kRounding * most[0]) return true;
  }
  return false;
}

/// All false for a uniform density.
std::array<bool, 3> axes_of_variation(const Grid& grid, const double* density) {
  std::array<bool, 3> varies = {};
  for (int axis = 0; axis < grid.dimension; ++axis)
    varies[axis] = varies_along(axis, grid, density);
  return varies;
}

/// The mean flow along `axes`, if the fluid moves as a whole; else 0.
double drift(const std::array<bool, 3>& axes, const Grid& grid, const Fields& fields) {
  std::array<ExactSum, 6> sums;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    for (const double v : std::span(fields.velocity[axis], axes[axis] ? grid.local.count() : 0)) {
      if (std::isnan(v)) continue;  // a solid cell
      sums[axis] += v;
      sums[3 + axis] += std::abs(v);
    }
  }
  const std::vector<double> total = ExactSum::totals(sums, grid.comm);
  const double net = std::hypot(total[0], total[1], total[2]);
  const bool whole = net > std::hypot(total[3], total[4], total[5]) / 2;
  return whole ? net / static_cast<double>(grid.fluid_count()) : 0;
}

/// Of the cells near the critical density, where there are any; with the noise's margin added.
double interface_temperature(const Model& model, const StateSummary& state, const Fields& fields,
                             const CriticalPoint& critical) {
  const Grid& grid = model.grid();
  std::array<ExactSum, 2> sums;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i) || std::abs(fields.density[i] / critical.density - 1) > 0.25) continue;
    sums[0] += 1;
    sums[1] += fields.temperature[i];
  }
  const std::vector<double> total = ExactSum::totals(sums, grid.comm);
  const Index cells = total[0] > 0 ? std::llround(total[0]) : grid.fluid_count();
  return (total[0] > 0 ? total[1] / total[0] : state.temperature_mean) +
         (state.clock.step > 0 ? temperature_margin(model, state, cells) : 0);
}

/// The values of a wall's formula at `time`: on a side, or at the faces that solids close.
Range range_on(int surface, const Grid& grid, const Formula& formula, double time) {
  MinMax range;
  const auto take = [&](const Index3& cell, int axis, Side side) {
    Vector3 position = grid.centre(cell);
    position[axis] += (side == kLow ? -0.5 : 0.5) * grid.spacing[axis];
    range.add(formula(position, std::array{time}));
  };
  if (surface == kSolidSurface) {
    grid.local.for_each([&](const Index3& cell, Index offset) {
      for (int axis = 0; axis < grid.dimension; ++axis) {
        const bool is_inside = grid.periodic[axis] || cell[axis] + 1 < grid.cells[axis];
        const bool is_closed = (grid.solids->closed[offset] >> axis & 1) != 0;
        if (is_inside && is_closed && !grid.is_solid(offset)) take(cell, axis, kHigh);
      }
    });
  } else {
    layer_on(grid, grid.local, surface).for_each([&](const Index3& cell, Index /*offset*/) {
      if (!grid.is_solid(grid.local.offset(cell))) take(cell, axis_of(surface), end_of(surface));
    });
  }
  range = range.over_ranks(grid.comm);
  return {range.low, range.high};
}

/// A reservoir counts as one.
std::optional<IsothermalWall> coldest_wall(const Model& model, double time) {
  std::optional<IsothermalWall> coldest;
  for (int surface = 0; surface < kSurfaces; ++surface) {
    const double temperature = prescribed_temperatures(model, surface, time).low;
    if (!(temperature < (coldest ? coldest->temperature : INFINITY))) continue;
    coldest = {
        (is_open(model.grid(), surface) ? "the reservoir " : "the wall ") + surface_name(surface),
        temperature};
  }
  return coldest;
}

std::optional<Interfaces> find_interfaces(const Model& model, const StateSummary& state,
                                          const Fields& fields) {
  const Grid& grid = model.grid();
  const EquationOfState& eos = *model.fluid().eos;
  const std::optional<CriticalPoint> critical = eos.critical_point();
  if (!critical || model.fluid().kappa <= 0 || grid.count() == 1) return std::nullopt;
  // At the start a metastable state counts too, for it may nucleate.
  const bool at_start = state.clock.step == 0;
  const bool one_phase =
      state.density_min > critical->density || state.density_max < critical->density;
  if (!at_start && one_phase) return std::nullopt;
  // A stable fluid's fluctuations may reach past the binodal.
  const bool by_mean = one_phase && starts_with_fluctuations(model.settings());
  // The fluid beside a cold wall will come to its temperature.
  const std::optional<IsothermalWall> wall = coldest_wall(model, state.clock.time);
  const double temperature = interface_temperature(model, state, fields, *critical);
  const auto phases = coexistence(
      eos, wall && wall->temperature > 0 ? std::min(temperature, wall->temperature) : temperature);
  if (!phases || (by_mean ? state.density_mean : state.density_max) <= phases->vapour_density ||
      (by_mean ? state.density_mean : state.density_min) >= phases->liquid_density) {
    return std::nullopt;
  }
  Interfaces found = {*phases, {}, state.noise > 0, at_start, 0, wall};
  if (at_start || !found.noisy) found.cross = axes_of_variation(grid, fields.density);
  if (at_start) found.speed = drift(found.cross, grid, fields);
  if (found.noisy || found.cross == std::array<bool, 3>{}) {
    for (int axis = 0; axis < 3; ++axis) found.cross[axis] = grid.cells[axis] > 1;
  }
  return found;
}

}  // namespace

StateSummary summarise_state(const Model& model, Solver& solver) {
  const Grid& grid = model.grid();
  const Fields& fields = solver.fields();
  std::array<ExactSum, 2> sums;
  MinMax density;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) continue;
    sums[0] += fields.density[i];
    sums[1] += fields.temperature[i];
    density.add(fields.density[i]);
  }
  density = density.over_ranks(grid.comm);
  const std::vector<double> total = ExactSum::totals(sums, grid.comm);

  StateSummary state;
  state.clock = solver.clock();
  state.noise = noise_at(model.settings(), state.clock);
  state.density_mean = total[0] / static_cast<double>(grid.fluid_count());
  state.temperature_mean = total[1] / static_cast<double>(grid.fluid_count());
  state.density_min = density.low;
  state.density_max = density.high;
  state.thinnest_cell = cell_with(state.density_min, grid, fields.density);
  state.interfaces = find_interfaces(model, state, fields);
  state.extremes = extremes(model, state, fields);

  // A bubble or a film of one cell has not drained.
  const bool is_vapour =
      state.interfaces && state.density_min > state.interfaces->phases.vapour_density / 2;
  const double depth =
      density_around(state.thinnest_cell, grid, fields.density) / state.density_min;
  if (depth >= kDrained && !is_vapour) state.drained_by = depth;
  return state;
}

Range prescribed_temperatures(const Model& model, int surface, double time) {
  if (is_open(model.grid(), surface)) {
    const double temperature = model.reservoirs()[surface].temperature;
    return {temperature, temperature};
  }
  const Heating& heating = model.wall_rules().heating(surface);
  if (heating.kind != Heating::kTemperature) return {INFINITY, -INFINITY};
  if (heating.formula) return range_on(surface, model.grid(), *heating.formula, time);
  return {heating.value, heating.value};
}

// δT² = k_B T²/(ρ c_v V)
double temperature_margin(const Model& model, const StateSummary& state, Index cells) {
  const double mass = state.density_mean * model.grid().cell_volume() * static_cast<double>(cells);
  const double capacity =
      mass * model.fluid().eos->heat_capacity(state.density_mean, state.temperature_mean);
  return 4 * model.settings().get<double>("noise.amplitude") * state.temperature_mean *
         std::sqrt(kBoltzmann / capacity);
}

}  // namespace binodal

#include "schemes/staggered/start.hpp"

#include <cmath>

#include "grid/geometry.hpp"

namespace binodal::staggered {
namespace {

/// On the high face of a cell of Model::state_grid(). The state holds the cells' velocities.
double momentum_on(const Model& model, const Halo& halo, const FieldArrays<double>& fields,
                   const Index3& cell, int axis) {
  Index3 next = cell;
  ++next[axis];
  const Geometry::Occupant low = model.geometry().at(cell);
  const Geometry::Occupant high = model.geometry().at(next);
  if (low.kind == Geometry::kSolid || high.kind == Geometry::kSolid) return 0;
  if (low.kind == Geometry::kReservoir && high.kind == Geometry::kReservoir) return 0;

  const Index i = model.grid().local.offset(low.kind == Geometry::kFluid ? cell : next);
  const double in_cell = fields.velocity[axis][i];
  const double given = fields.face_velocity[axis][i];
  if (low.kind == high.kind) {
    const auto [beyond, stride] = halo.at(next);
    const double mean = 0.5 * (in_cell + beyond[StateFields::momentum(axis) * stride]);
    return 0.5 * (fields.density[i] + beyond[StateFields::kDensity * stride]) *
           (std::isnan(given) ? mean : given);
  }
  const bool opens_low = low.kind == Geometry::kReservoir;
  const Reservoir& reservoir = model.reservoirs()[opens_low ? low.surface : high.surface];
  if (reservoir.prescribes_flow()) return 0;
  // A low opening is no cell's high face, but the cell's velocity is the mean of it and of one.
  const double v = std::isnan(given) ? in_cell : opens_low ? 2 * in_cell - given : given;
  return 0.5 * (fields.density[i] + reservoir.density) * v;
}

}  // namespace

void set_mass_and_momentum(const Model& model, Halo& halo, const FieldArrays<double>& fields,
                           double* state) {
  const Grid& grid = model.grid();
  const Box& box = model.state_grid().local;
  const auto field = [&](int n) { return state + n * box.count(); };
  std::fill_n(state, StateFields::flow_fields(grid.dimension) * box.count(), 0.0);
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i)) return;
    field(StateFields::kDensity)[box.offset(cell)] = fields.density[i];
    for (int c = 0; c < grid.dimension; ++c) {
      field(StateFields::momentum(c))[box.offset(cell)] = fields.velocity[c][i];
    }
  });
  halo.exchange(state);

  double* found = field(StateFields::energy(grid.dimension));
  for (int c = 0; c < grid.dimension; ++c) {
    box.for_each(
        [&](const Index3& cell, Index i) { found[i] = momentum_on(model, halo, fields, cell, c); });
    std::copy_n(found, box.count(), field(StateFields::momentum(c)));
  }
  std::fill_n(found, box.count(), 0.0);
}

}  // namespace binodal::staggered

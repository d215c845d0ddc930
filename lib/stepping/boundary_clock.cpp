#include "stepping/boundary_clock.hpp"

#include <binodal/error.hpp>

#include "grid/state_fields.hpp"

namespace binodal {

BoundaryClock::BoundaryClock(const Model& model) : model_(model) {
  const Grid& grid = model.grid();
  bool any_follows = false;
  for (int surface = 0; surface < kSurfaces; ++surface) {
    any_follows = any_follows || model.wall_rules().energy_follows(surface);
  }
  if (!any_follows) return;
  collectively(grid.comm, [&] {
    grid.local.for_each([&](const Index3& cell, Index i) {
      if (grid.is_solid(i)) return;
      for (const WettedFace& face : wetted_faces(grid, model.geometry(), model.wall_rules(),
                                                 model.boundary_values(), cell)) {
        if (face.temperature == kNoValue) continue;
        faces_.push_back({model.state_grid().local.offset(cell), face});
      }
    });
  });
}

void BoundaryClock::advance(double time, double* state, Flows& flows) {
  const Grid& grid = model_.state_grid();
  const double* density = state + StateFields::kDensity * grid.local.count();
  double* energy = state + StateFields::energy(grid.dimension) * grid.local.count();
  BoundaryValues& values = model_.boundary_values();
  const auto energy_of = [&](const Face& face) {
    return face.wetted.weight * face.wetted.energy(density[face.cell], values).per_area;
  };
  for (Face& face : faces_) face.energy_before = energy_of(face);
  values.set_clock(time);
  for (const Face& face : faces_) {
    const double change = energy_of(face) - face.energy_before;
    energy[face.cell] += change;
    for (const Flows::Kind kind : {Flows::kHeat, Flows::kEnergy}) {
      flows.add(face.wetted.surface, kind, change * grid.cell_volume());
    }
  }
}

}  // namespace binodal

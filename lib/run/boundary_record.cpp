#include "run/boundary_record.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "grid/geometry.hpp"
#include "grid/state_fields.hpp"
#include "grid/walls.hpp"
#include "rhs/flows.hpp"

namespace binodal {
namespace {

using SideValues = std::array<double, sizeof(SideStates) / sizeof(double)>;

/// A hash of which cells are solid, on any rank count.
Count fingerprint_of_solids(const Grid& grid) {
  std::uint64_t sum = 0;
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (!grid.is_solid(i)) return;
    const std::uint64_t mixed = (Box{.size = grid.cells}.offset(cell) + 1) * 0x9E3779B97F4A7C15U;
    sum += (mixed ^ mixed >> 32U) * mixed;
  });
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, grid.comm));
  return std::bit_cast<Count>(sum);
}

/// The velocity across each opening that is fed; NaN for any other side.
std::vector<double> fed_velocities(const Model& model) {
  std::vector<double> velocities(kSides, NAN);
  for (int side = 0; side < kSides; ++side) {
    const Reservoir& reservoir = model.reservoirs()[side];
    if (reservoir.feeds) velocities[side] = reservoir.velocity[axis_of(side)];
  }
  return velocities;
}

/// The state has no momentum on an opening that is fed, so one that no longer is gets it back.
void hand_over_openings(const std::vector<double>& were_fed, const Model& model, Solver& solver) {
  const Box& box = model.swept_grid().local;
  const std::span<const double> density = solver.conserved(StateFields::kDensity);
  for (int side = 0; side < kSides; ++side) {
    const Reservoir& reservoir = model.reservoirs()[side];
    if (!reservoir.feeds && std::isnan(were_fed[side])) continue;
    const std::span<double> momentum = solver.conserved(StateFields::momentum(axis_of(side)));
    layer_on(model.grid(), model.grid().local, side).for_each([&](Index3 cell, Index /*offset*/) {
      const double inside = density[box.offset(cell)];
      if (end_of(side) == kLow) --cell[axis_of(side)];
      momentum[box.offset(cell)] =
          reservoir.feeds || inside == 0 ? 0 : (inside + reservoir.density) / 2 * were_fed[side];
    });
  }
}

}  // namespace

void refuse_other_boundaries(const Settings& saved, const Model& model) {
  const Grid& grid = model.grid();
  Grid before = grid;
  read_walls(saved, before);
  if (before.periodic != grid.periodic || before.open != grid.open ||
      solids_setting(saved).empty() != (grid.solids == nullptr)) {
    throw InputError(
        "on a staggered grid, boundary.* and the solids cannot change on resume. A new run can "
        "start from a snapshot of this one, with initial.shape = file");
  }
}

void save_boundaries(const DataGroup& record, const Model& model, const Solver& solver,
                     const FlowSeries& flows) {
  record.set_attribute("solids", fingerprint_of_solids(model.grid()));
  record.write("initial_sides", std::bit_cast<SideValues>(solver.initial_sides()));
  record.write("flows", solver.flows().exactly(model.grid()));
  record.write("fed_velocities", fed_velocities(model));
  flows.save(record);
}

void restore_boundaries(const DataGroup& record, const Model& model, Solver& solver,
                        FlowSeries& flows) {
  if (record.attribute<Count>("solids") != fingerprint_of_solids(model.grid())) {
    model.settings().refuse(solids_setting(model.settings()),
                            "it gives other solid cells than the run has, and those cannot change "
                            "on resume");
  }
  SideValues sides = {};
  std::copy_n(record.read("initial_sides").begin(), sides.size(), sides.begin());
  solver.set_initial_sides(std::bit_cast<SideStates>(sides));
  hand_over_openings(record.read("fed_velocities"), model, solver);
  solver.flows().restore(model.grid(), record.read("flows"));
  flows.restore(record);
}

}  // namespace binodal

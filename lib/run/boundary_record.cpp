#include "run/boundary_record.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "grid/boundary_values.hpp"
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

// The names of two datasets. The first is as release 0.2 wrote it.
constexpr const char* kPrescribedVelocities = "fed_velocities";  // as checkpoints store it
constexpr const char* kPrescribedMassFluxes = "mass_fluxes";

void save_prescribed_flows(const DataGroup& record, const Model& model) {
  std::vector<double> velocities(kSides, NAN);  // where the flow is free
  std::vector<double> mass_fluxes(kSides);
  for (int side = 0; side < kSides; ++side) {
    const Reservoir& reservoir = model.reservoirs()[side];
    if (reservoir.prescribes_flow()) velocities[side] = reservoir.velocity[axis_of(side)];
    mass_fluxes[side] = reservoir.mass_flux;
  }
  record.write(kPrescribedVelocities, velocities);
  record.write(kPrescribedMassFluxes, mass_fluxes);
}

/// The state has no momentum where a flow is prescribed, so one that no longer is gets it back.
void hand_over_openings(const DataGroup& record, const Model& model, Solver& solver) {
  const std::vector<double> velocities = record.read(kPrescribedVelocities);
  const std::vector<double> mass_fluxes = record.contains(kPrescribedMassFluxes)
                                              ? record.read(kPrescribedMassFluxes)
                                              : std::vector<double>(kSides);
  const Box& box = model.state_grid().local;
  const std::span<const double> density = solver.state_field(StateFields::kDensity);
  for (int side = 0; side < kSides; ++side) {
    const Reservoir& reservoir = model.reservoirs()[side];
    if (!reservoir.prescribes_flow() && std::isnan(velocities[side])) continue;
    const std::span<double> momentum = solver.state_field(StateFields::momentum(axis_of(side)));
    layer_on(model.grid(), model.grid().local, side).for_each([&](Index3 cell, Index /*offset*/) {
      const double inside = density[box.offset(cell)];
      if (end_of(side) == kLow) --cell[axis_of(side)];
      momentum[box.offset(cell)] =
          reservoir.prescribes_flow() || inside == 0
              ? 0
              : (inside + reservoir.density) / 2 * velocities[side] + mass_fluxes[side];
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
  record.set_attribute("time", solver.clock().time);
  record.write("initial_sides", std::bit_cast<SideValues>(solver.initial_sides()));
  record.write("flows", solver.flows().exactly(model.grid()));
  save_prescribed_flows(record, model);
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
  // The state has the walls' energy of that time. Release 0.2 has none that changes.
  if (record.has_attribute("time"))
    model.boundary_values().set_clock(record.attribute<double>("time"));
  solver.set_initial_sides(std::bit_cast<SideStates>(sides));
  hand_over_openings(record, model, solver);
  solver.flows().restore(model.grid(), record.read("flows"));
  flows.restore(record);
}

}  // namespace binodal

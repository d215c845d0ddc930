#include "run/boundary_record.hpp"

#include <algorithm>
#include <bit>

#include "grid/geometry.hpp"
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
  solver.flows().restore(model.grid(), record.read("flows"));
  flows.restore(record);
}

}  // namespace binodal

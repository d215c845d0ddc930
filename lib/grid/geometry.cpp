#include "grid/geometry.hpp"

#include <algorithm>
#include <binodal/error.hpp>

#include "grid/solid_surface.hpp"
#include "grid/solid_warnings.hpp"
#include "grid/surfaces.hpp"
#include "settings/catalogue.hpp"

namespace binodal {
namespace {

template <std::size_t N>
void sum_over_ranks(std::array<Index, N>& counts, const Grid& grid) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, counts.data(), N, MPI_INT64_T, MPI_SUM, grid.comm));
}

bool lies_on_edge(const Grid& grid, const SolidFace& face) {
  return std::max(face.solid[face.axis], face.fluid()[face.axis]) % grid.cells[face.axis] == 0;
}

}  // namespace

Geometry::Geometry(const ModuleContext& context, const Decomposition& decomposition)
    : grid_(context.grid) {
  if (solids_setting(context.settings).empty()) return;
  solids_ = std::make_shared<Solids>();
  solids_->level = read_solid_level(context);
  halo_ = std::make_unique<Halo>(grid_, decomposition, kReach, 1);
  halo_->exchange(solids_->level.data());
  const std::optional<Formula> formula = solids_formula(context);
  surface_ = std::make_unique<SolidSurface>(grid_, *halo_, formula.has_value());

  close_faces();
  check_room_for_fluid(context.settings);
  classify_surface(context.settings);
  if (has_steps_) warn_of_rough_normals(context, solids_->level);
  warn_of_narrow_gaps(context, *this);
  if (formula) warn_of_lost_sheets(context, *this, *surface_, *formula);
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (!grid_.periodic[axis] || is_edge_a_wall_[axis]) continue;
    warn_of_cut_at_edge(context, *surface_, formula, axis);
  }
}

Geometry::~Geometry() = default;

void Geometry::close_faces() {
  std::array<Index, 1> solid_cells = {};
  solids_->closed.resize(grid_.local.count());
  grid_.local.for_each([&](const Index3& cell, Index i) {
    const bool is_solid = solids_->level[i] < 0;
    solid_cells[0] += is_solid ? 1 : 0;
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      if (is_solid || at(stepped(cell, axis, 1)).kind == kSolid) solids_->closed[i] |= 1U << axis;
    }
  });
  sum_over_ranks(solid_cells, grid_);
  solids_->count = solid_cells[0];
}

void Geometry::check_room_for_fluid(Settings& settings) const {
  const std::string setting = solids_setting(settings);
  const std::string hint = setting == "solid.formula" ? " (x, y and z are in cm)" : "";
  if (solids_->count == grid_.count()) {
    settings.refuse(setting, "it is negative everywhere, so the solid fills the box" + hint);
  }
  if (solids_->count == 0) {
    settings.warn(setting, "it is negative at no cell's centre, so nothing is solid" + hint);
  }
  std::array<Index, kSides> fluid_cells = {};
  for (int side = 0; side < 2 * grid_.dimension; ++side) {
    layer_on(grid_, grid_.local, side).for_each([&](const Index3& cell, Index /*offset*/) {
      fluid_cells[side] += surface_->is_solid(cell) ? 0 : 1;
    });
  }
  sum_over_ranks(fluid_cells, grid_);
  for (int side = 0; side < kSides; ++side) {
    if (fluid_cells[side] > 0) continue;
    if (is_open(grid_, side)) {
      settings.refuse(setting, "the solid covers the opening " + surface_name(side));
    }
    for (const auto& [name, declared] : declared_settings()) {
      if (!name.starts_with("wall." + surface_name(side) + ".") || !settings.is_given(name))
        continue;
      settings.warn(
          name,
          "it has no effect, since the solid covers that wall. Its own settings are wall.solid.*");
    }
  }
}

void Geometry::classify_surface(Settings& settings) {
  std::array<Index, 2> faces = {};  // that bend, and that are steps
  std::array<Index, 3> on_edge = {};
  for_each_solid_face(grid_, *surface_, [&](const SolidFace& face) {
    faces[0] += surface_->bends(face) ? 1 : 0;
    faces[1] += surface_->is_step_of_slope(face) ? 1 : 0;
    if (lies_on_edge(grid_, face)) on_edge[face.axis] += face.outward;
  });
  sum_over_ranks(faces, grid_);
  sum_over_ranks(on_edge, grid_);
  has_steps_ = faces[1] > 0;
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    is_edge_a_wall_[axis] = std::abs(on_edge[axis]) * grid_.cells[axis] == grid_.count();
  }
  const Wall& wall = grid_.solid_surface;
  if (faces[0] > 0 && (wall.slip || wall.slip_length > 0)) {
    settings.warn(solids_setting(settings),
                  "its surface slips only where it runs along the grid. Where it slopes or turns "
                  "it is a staircase, whose corners hold the fluid back");
  }
}

Geometry::Occupant Geometry::at(Index3 cell) const {
  Occupant found = {kFluid, -1};
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (grid_.periodic[axis] || (cell[axis] >= 0 && cell[axis] < grid_.cells[axis])) continue;
    const int side = side_number(axis, cell[axis] < 0 ? kLow : kHigh);
    if (!is_open(grid_, side)) return {kSolid, side};
    found = {kReservoir, side};
    cell[axis] = std::clamp<Index>(cell[axis], 0, grid_.cells[axis] - 1);
  }
  return solids_ && surface_->is_solid(cell) ? Occupant{kSolid, kSolidSurface} : found;
}

double Geometry::true_area(const Index3& cell, const Index3& next) const {
  const SolidFace face = surface_->face_between(cell, next);
  // There the level may jump, and its gradient mean nothing.
  if (is_edge_a_wall_[face.axis] && lies_on_edge(grid_, face)) return 1;
  return surface_->true_area(face);
}

}  // namespace binodal

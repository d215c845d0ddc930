#include "grid/geometry.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/field_file.hpp>
#include <binodal/formula.hpp>
#include <cmath>

#include "grid/surfaces.hpp"
#include "settings/catalogue.hpp"

namespace binodal {
namespace {

const Setting<std::string> kFormula{{
    .name = "solid.formula",
    .help = "A cell is solid where this formula of x, y, z and Lx, Ly, Lz in cm is negative. Its "
            "gradient gives the surface's normal, so a distance is best.",
}};
const Setting<std::filesystem::path> kFile{{
    .name = "solid.file",
    .help = "A file like initial.file whose dataset solid is negative in the solid cells. A "
            "snapshot of a run with solids is one.",
}};

std::vector<double> read_level(const ModuleContext& context) {
  const Grid& grid = context.grid;
  std::vector<double> level;
  collectively(grid.comm, [&] { level.resize(grid.local.count()); });
  if (context.settings.find(kFile)) {
    FieldFile(context, kFile, "solid").read("solid", "", level.data());
    std::ranges::for_each(level, [](double& value) { value = std::clamp(value, -1e100, 1e100); });
    return level;
  }
  const Formula formula(context, kFormula.name());
  collectively(grid.comm, [&] {
    grid.local.for_each([&](const Index3& cell, Index i) {
      const Vector3 position = grid.centre(cell);
      level[i] = formula(position);
      if (!std::isfinite(level[i])) formula.refuse(level[i], position, "");
    });
  });
  return level;
}

}  // namespace

std::string solids_setting(const Settings& settings) {
  const bool has_formula = settings.is_given(kFormula.name());
  if (!settings.is_given(kFile.name())) return has_formula ? kFormula.name() : "";
  if (has_formula) settings.refuse(kFile, "give either this or " + kFormula.name());
  return kFile.name();
}

Geometry::Geometry(const ModuleContext& context, const Decomposition& decomposition)
    : grid_(context.grid) {
  if (solids_setting(context.settings).empty()) return;
  solids_ = std::make_shared<Solids>();
  solids_->level = read_level(context);
  halo_ = std::make_unique<Halo>(grid_, decomposition, kReach, 1);
  halo_->exchange(solids_->level.data());
  survey(context.settings);
}

void Geometry::survey(Settings& settings) {
  enum Tally {
    kSolidCells = kSides,
    kSloping,
    kRisers,
    kTallies
  };  // after each side's fluid cells
  std::array<Index, kTallies> counts = {};
  solids_->closed.resize(grid_.local.count());
  grid_.local.for_each([&](const Index3& cell, Index i) {
    const bool solid = solids_->level[i] < 0;
    counts[kSolidCells] += solid ? 1 : 0;
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      Index3 next = cell;
      ++next[axis];
      if (solid || at(next).kind == kSolid) solids_->closed[i] |= 1U << axis;
      if (solid != (level(next) < 0) && true_area(cell, next) < 0.95) ++counts[kSloping];
      if (solid != (level(next) < 0) && is_riser(cell, next)) ++counts[kRisers];
      if (!solid && cell[axis] == 0) ++counts[side_number(axis, kLow)];
      if (!solid && next[axis] == grid_.cells[axis]) ++counts[side_number(axis, kHigh)];
    }
  });
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, counts.data(), kTallies, MPI_INT64_T, MPI_SUM, grid_.comm));
  solids_->count = counts[kSolidCells];
  has_steps_ = counts[kRisers] > 0;

  const std::string setting = solids_setting(settings);
  const std::string hint = setting == kFormula.name() ? " (x, y and z are in cm)" : "";
  if (solids_->count == grid_.count()) {
    settings.refuse(setting, "it is negative everywhere, so the solid fills the box" + hint);
  }
  if (solids_->count == 0) {
    settings.warn(setting, "it is negative at no cell's centre, so nothing is solid" + hint);
  }
  for (int side = 0; side < kSides; ++side) {
    if (counts[side] > 0) continue;
    if (is_open(grid_, side))
      settings.refuse(setting, "the solid covers the opening " + surface_name(side));
    for (const auto& [name, declared] : declared_settings()) {
      if (!name.starts_with("wall." + surface_name(side) + ".") || !settings.is_given(name))
        continue;
      settings.warn(
          name,
          "it has no effect, since the solid covers that wall. Its own settings are wall.solid.*");
    }
  }
  const Wall& wall = grid_.solid_surface;
  if (counts[kSloping] > 0 && (wall.slip || wall.slip_length > 0)) {
    settings.warn(setting,
                  "its surface slips only where it runs along the grid. Where it slopes or turns "
                  "it is a staircase, whose corners hold the fluid back");
  }
}

// The face between them is a riser if both cells beside it are solid, and both on the other side
// not.
bool Geometry::is_riser(const Index3& cell, const Index3& next) const {
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (cell[axis] != next[axis]) continue;
    const auto solid_cells = [&](int shift) {
      const auto is_solid = [&](Index3 one) {
        one[axis] += shift;
        return level(one) < 0 ? 1 : 0;
      };
      return is_solid(cell) + is_solid(next);
    };
    if (std::abs(solid_cells(1) - solid_cells(-1)) == 2) return true;
  }
  return false;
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
  return solids_ && level(cell) < 0 ? Occupant{kSolid, kSolidSurface} : found;
}

// The normal is the sum of the two cells' centred gradients, which also suits a file of ±1.
double Geometry::true_area(const Index3& cell, const Index3& next) const {
  double length = 0;
  double sum = 0;
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    const auto rise = [&](Index3 high) {
      Index3 low = high;
      ++high[axis];
      --low[axis];
      return level(high) - level(low);
    };
    const double slope = std::abs(rise(cell) + rise(next)) / grid_.spacing[axis];
    length = std::hypot(length, slope);
    sum += slope;
  }
  return sum > 0 ? length / sum : 1;
}

}  // namespace binodal

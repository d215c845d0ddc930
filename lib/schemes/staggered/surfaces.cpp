#include "schemes/staggered/surfaces.hpp"

#include <binodal/staggered_site.hpp>

#include "grid/walls.hpp"

namespace binodal::staggered {
namespace {

bool is_fluid(const Grid& grid, const Index3& cell) {
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (!grid.periodic[axis] && (cell[axis] < 0 || cell[axis] >= grid.cells[axis])) return false;
  }
  return true;
}

}  // namespace

Surfaces::Surfaces(const Model& model, const std::vector<Tile>& tiles)
    : model_(model), grid_(model.grid()), first_tile_(tiles.data()) {
  if (!grid_.has_walls()) return;
  for (const Tile& tile : tiles) {
    std::vector<Plane>& planes = planes_.emplace_back();
    for (Index plane = tile.cells.start[2] - tile.ghosts[2]; plane < tile.end(2) + tile.ghosts[2];
         ++plane) {
      planes.push_back(survey(tile, plane));
    }
  }
}

double Surfaces::memory_needed(const Model& model) {
  constexpr double kBytesACell = 4;
  return model.grid().has_walls() ? kBytesACell * static_cast<double>(model.grid().local.count())
                                  : 0;
}

Surfaces::Plane Surfaces::survey(const Tile& tile, Index plane) const {
  Plane found;
  const Box points = {
      {tile.cells.start[0] - tile.ghosts[0], tile.cells.start[1] - tile.ghosts[1], plane},
      {tile.pitch, tile.plane_size() / tile.pitch, 1}};
  points.for_each([&](const Index3& point, Index i) {
    const Index3 cell = swept(point, grid_.dimension);
    const auto offset = static_cast<int>(i);
    const bool fluid = is_fluid(grid_, cell);
    found.is_fluid.push_back(fluid ? 1 : 0);
    for (int face = 0; face < 2 * grid_.dimension; ++face) {
      const int axis = face / 2;
      const auto side = static_cast<Side>(face % 2);
      Index3 next = cell;
      next[axis] += side == kLow ? -1 : 1;
      if (is_fluid(grid_, next) == fluid) continue;
      if (!fluid) {
        found.solid.push_back({offset, &grid_.walls[axis][1 - side]});
      } else if (const WallDensity* wall = model_.wall_rules().density(axis, side)) {
        found.wetted.push_back({offset, 1 / grid_.spacing[axis], wall});
      }
    }
  });
  return found;
}

void Surfaces::mark(const Tile& tile, Index plane, double* fields) const {
  if (planes_.empty()) return;
  const Plane& marked = at(tile, plane);
  using Bytes = std::uint8_t __attribute__((vector_size(kLanes)));
  using Integers = int __attribute__((vector_size(kLanes * sizeof(int))));
  double* fluid = row_of(fields, detail::kIsFluid);
  double* temperature = row_of(fields, kTemperature);
  for (Index i = 0; i < tile.plane_size(); i += kLanes) {
    Bytes bytes;
    std::memcpy(&bytes, &marked.is_fluid[i], sizeof bytes);
    const Pack flags = __builtin_convertvector(__builtin_convertvector(bytes, Integers), Pack);
    store(fluid + i, flags);
    // Any temperature will do for a wall that has none, as long as it is a possible one.
    store(temperature + i, flags != 0 ? load(temperature + i) : broadcast(1.0));
  }
  for (const auto [i, wall] : marked.solid) {
    temperature[i] = wall->temperature.value_or(1);
    row_of(fields, detail::kWallContact)[i] = wall->temperature ? 2 : 0;
    row_of(fields, detail::kWallGrip)[i] = wall->slip ? 0 : 2;
    for (int c = 0; c < grid_.dimension; ++c) row_of(fields, kVelocity[c])[i] = wall->velocity[c];
  }
}

void Surfaces::add_wall_energy(const Rows& rows, const double* density, detail::Sum& stored) const {
  if (planes_.empty()) return;
  const std::vector<WettedCell>& wetted = at(rows.tile, rows.plane).wetted;
  const Index first = rows.tile.row_offset(rows.first);
  const Index count = Index{rows.count} * rows.tile.pitch;
  for (auto cell = std::ranges::lower_bound(wetted, first, {}, &WettedCell::offset);
       cell != wetted.end() && cell->offset < first + count; ++cell) {
    const Index i = cell->offset - first;
    const auto [energy, slope] = cell->wall->energy(density[i]).value_or(WallDensity::Energy{});
    stored.rows[i] += cell->area * energy;
    stored.rows[detail::kFieldStride + i] += cell->area * slope;
  }
}

}  // namespace binodal::staggered

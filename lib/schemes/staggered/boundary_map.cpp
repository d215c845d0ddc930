#include "schemes/staggered/boundary_map.hpp"

#include <binodal/error.hpp>

namespace binodal::staggered {
namespace {

Index3 moved(Index3 cell, int axis, int by) {
  cell[axis] += by;
  return cell;
}

/// Makes the lists of a tile's planes.
class PlaneMapper {
 public:
  PlaneMapper(const Model& model, const Tile& tile)
      : grid_(model.grid()),
        geometry_(model.geometry()),
        rules_(model.wall_rules()),
        tile_(tile),
        own_{in_loop_order(tile.cells.start, grid_.dimension),
             in_loop_order(tile.cells.size, grid_.dimension)},
        reach_(model.stencil_width()),
        values_(model.boundary_values()) {}

  BoundaryPlane map(Index plane) {
    found_ = {};
    found_.kinds.resize(tile_.plane_size(), Geometry::kSolid);
    const Box points = {
        {tile_.cells.start[0] - tile_.ghosts[0], tile_.cells.start[1] - tile_.ghosts[1], plane},
        {tile_.pitch, tile_.cells.size[1] + 2 * tile_.ghosts[1], 1}};
    points.for_each([&](const Index3& point, Index offset) {
      if (point[0] >= tile_.end(0) + tile_.ghosts[0]) return;  // padding
      note(in_loop_order(point, grid_.dimension), static_cast<int>(offset));
    });
    return std::move(found_);
  }

 private:
  void note(const Index3& cell, int offset) {
    const Geometry::Occupant here = geometry_.at(cell);
    found_.kinds[offset] = here.kind;
    if (here.kind == Geometry::kSolid) note_solid(cell, offset, here.surface);
    if (here.kind == Geometry::kReservoir) note_reservoir(cell, offset, here.surface);
    if (here.kind == Geometry::kFluid && distance(cell) <= 2) note_wetting(cell, offset);
    for (int axis = 0; axis < grid_.dimension; ++axis) note_high_face(cell, offset, axis, here);
  }

  /// From the tile, along the axis where that is greatest.
  [[nodiscard]] Index distance(const Index3& cell) const {
    Index most = 0;
    for (int d = 0; d < grid_.dimension; ++d) {
      most = std::max({most, own_.start[d] - cell[d], cell[d] + 1 - own_.start[d] - own_.size[d]});
    }
    return most;
  }
  [[nodiscard]] double true_area(const Index3& cell, const Index3& next, int surface) const {
    return surface == kSolidSurface ? geometry_.true_area(cell, next) : 1;
  }
  /// Calls visit(axis, sign, occupant) for the cells across a cell's faces.
  template <class Visit>
  void for_each_neighbour(const Index3& cell, Visit&& visit) const {
    for (int side = 0; side < 2 * grid_.dimension; ++side) {
      visit(axis_of(side), -inward(side), geometry_.at(moved(cell, axis_of(side), -inward(side))));
    }
  }

  // Its temperature is that at the mean of its faces with the fluid.
  void note_solid(const Index3& cell, int offset, int surface) {
    bool is_wet = false;
    double faces = 0;
    Vector3 mean = {};
    for_each_neighbour(cell, [&](int axis, int sign, Geometry::Occupant next) {
      is_wet = is_wet || next.kind != Geometry::kSolid;
      if (next.kind != Geometry::kFluid) return;
      const Vector3 position = face_position(grid_, cell, axis, sign);
      faces += 1;
      for (int d = 0; d < 3; ++d) mean[d] += (position[d] - mean[d]) / faces;
    });
    if (!is_wet) return;
    const bool has_temperature = rules_.heating(surface).kind == Heating::kTemperature && faces > 0;
    found_.solid.push_back(
        {offset, surface,
         has_temperature && distance(cell) <= 1 ? values_.add(surface, mean) : kNoValue});
  }

  void note_reservoir(const Index3& cell, int offset, int side) {
    for (int d = 0; d < grid_.dimension; ++d) {
      if (!grid_.periodic[d] && (cell[d] < -1 || cell[d] > grid_.cells[d])) return;
    }
    ReservoirCell entry = {offset, side, {}, false};
    for_each_neighbour(cell, [&](int axis, int sign, Geometry::Occupant next) {
      if (sign > 0) entry.beyond[axis] = next.kind;
      if (next.kind == Geometry::kFluid && distance(cell) <= 1) entry.touches_own = true;
    });
    found_.reservoir.push_back(entry);
  }

  void note_wetting(const Index3& cell, int offset) {
    for (const WettedFace& face : wetted_faces(grid_, geometry_, rules_, values_, cell)) {
      found_.wetted.push_back({offset, face});
    }
  }

  void note_high_face(const Index3& cell, int offset, int axis, Geometry::Occupant here) {
    const Index3 next = moved(cell, axis, 1);
    const Geometry::Occupant there = geometry_.at(next);
    const bool fluid_is_high = there.kind == Geometry::kFluid;
    if (fluid_is_high == (here.kind == Geometry::kFluid)) return;
    const auto [kind, surface] = fluid_is_high ? here : there;
    const Index3& fluid = fluid_is_high ? next : cell;
    Facet facet = {offset, axis, fluid_is_high ? 1 : -1, surface, kNoValue, 1};
    if (kind == Geometry::kReservoir && distance(next) <= reach_) found_.openings.push_back(facet);
    if (!own_.contains(fluid)) return;
    if (kind == Geometry::kSolid && rules_.heating(surface).kind == Heating::kFlux) {
      facet.flux = values_.add(surface, face_position(grid_, fluid, axis, -facet.inward));
      facet.true_area = true_area(cell, next, surface);
    }
    found_.own_facets[axis].push_back(facet);
  }

  const Grid& grid_;
  const Geometry& geometry_;
  const WallRules& rules_;
  const Tile& tile_;
  Box own_;    ///< the tile's cells, by x, y and z
  int reach_;  ///< of the tile's ghost cells
  BoundaryValues& values_;
  BoundaryPlane found_;
};

}  // namespace

BoundaryMap::BoundaryMap(const Model& model, const std::vector<Tile>& tiles)
    : first_tile_(tiles.data()) {
  if (!model.grid().is_bounded()) return;
  collectively(model.grid().comm, [&] {
    for (const Tile& tile : tiles) {
      PlaneMapper mapper(model, tile);
      std::vector<BoundaryPlane>& planes = planes_.emplace_back();
      const Index first = tile.cells.start[2] - tile.ghosts[2];
      for (Index plane = first; plane < tile.end(2) + tile.ghosts[2]; ++plane) {
        planes.push_back(mapper.map(plane));
      }
    }
  });
}

// With solids, their level and a surface through one cell in five are allowed for.
double BoundaryMap::memory_needed(const Model& model) {
  const Grid& grid = model.grid();
  const double bytes_a_cell = grid.solids ? 30 : grid.has_walls() ? 4 : 0;
  return bytes_a_cell * static_cast<double>(grid.local.count());
}

}  // namespace binodal::staggered

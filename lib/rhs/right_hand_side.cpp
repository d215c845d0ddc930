#include "rhs/right_hand_side.hpp"

#include "base/timed.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

constexpr int kMaxFields = 5;

/// Nodes and fluxes along the last axis are kept for two planes.
Index alternating(const Tile& tile, Index plane) { return (plane & 1) * tile.plane_size(); }

Index state_size(const Grid& grid) { return (grid.dimension + 2) * grid.local.count(); }

/// Where the tile's part of a row starts in an array over Grid::local.
Index first_cell(const Grid& grid, const Tile& tile, Index row, Index plane) {
  return grid.local.offset(swept(Index3{tile.cells.start[0], row, plane}, grid.dimension));
}

}  // namespace

RightHandSide::RightHandSide(const Model& model, std::unique_ptr<Normals> normals)
    : grid_(model.grid()),
      terms_(model.terms()),
      primitives_(grid_, model.fluid()),
      ring_(model, primitives_),
      cellwise_(model, primitives_),
      noise_(grid_, terms_.channels(), ring_.tiles(), std::move(normals)),
      local_state_(terms_.state_holds_stored_energy() ? state_size(grid_) : 0),
      node_stresses_(grid_.dimension * grid_.dimension, 12),
      fluxes_{FieldRows(kMaxFields, 21), FieldRows(kMaxFields, 26), FieldRows(kMaxFields, 31)},
      face_stresses_(grid_.dimension, 36),
      scratch_(std::max(Faces::kScratchRows, kMaxFields), 39) {}

double RightHandSide::memory_needed(const Model& model, bool noisy) {
  const Grid& grid = model.grid();
  const TermSet& terms = model.terms();
  double bytes = 80.0 * detail::kFieldStride * sizeof(double);
  if (terms.state_holds_stored_energy()) bytes += 8 * static_cast<double>(state_size(grid));
  if (noisy) {
    bytes += StageNoise::memory_needed(terms.channels(), make_tiles(grid, model.stencil_width()));
  }
  return bytes;
}

void RightHandSide::evaluate(const double* state, double time, int stage, const Update& update) {
  noise_.begin_stage(stage);
  const auto visit = [&](const Tile& tile, Index plane) {
    tile.for_each_batch(tile.first_face(1), tile.end(1), [&](Index first_row, int count) {
      detail::Batch& batch = ring_.batch(first_row, count);
      noise_.supply(tile, plane, first_row, batch);
      const Timed timed(Work::kFluxes);
      const Rows rows = {tile, plane, first_row, count};
      plan_prefetches(batch, rows, state, update);
      compute_fluxes(batch, rows);
      if (plane >= tile.cells.start[2]) update_cells(batch, rows, state, update);
    });
  };
  ring_.sweep(without_stored_energy(state), time, PlaneRing::Use::kEverything, visit);
}

void RightHandSide::plan_prefetches(detail::Batch& batch, const Rows& rows, const double* state,
                                    const Update& update) {
  std::size_t planned = 0;
  const Tile& tile = rows.tile;
  const Index cells = grid_.local.count();
  const Index row = std::max(rows.first, tile.cells.start[1]);
  const auto plan_fields = [&](const double* fields, Index plane) {
    if (plane < tile.cells.start[2] || plane >= tile.end(2)) return;
    const double* first = fields + first_cell(grid_, tile, row, plane);
    for (int n = 0; n < grid_.dimension + 2; ++n) ahead_[planned++] = first + n * cells;
  };
  if (update.base != nullptr && update.base != state) plan_fields(update.base, rows.plane);
  if (update.result != update.base) plan_fields(update.result, rows.plane);
  plan_fields(state, rows.plane + tile.ghosts[2] + 1);
  for (const std::span<const float> noise : noise_.upcoming(batch)) {
    for (std::size_t i = 0; i < noise.size() && planned < ahead_.size(); i += 2UL * batch.count) {
      ahead_[planned++] = reinterpret_cast<const double*>(&noise[i]);
    }
  }
  batch.ahead = ahead_.data();
  batch.ahead_end = ahead_.data() + planned;
}

// Along the last axis fluxes last for a plane, along y in 3D for a batch, and along x not at all.
double* RightHandSide::flux_at(int axis, const Tile& tile, Index plane, Index row) const {
  double* rows = fluxes_[axis][0];
  if (axis > 0 && axis == grid_.dimension - 1) {
    return rows + alternating(tile, plane) + tile.row_offset(row);
  }
  const auto kept = static_cast<unsigned>(tile.rows_per_batch * (axis + 1));
  return rows + Index{static_cast<unsigned>(row - tile.first_face(1)) % kept} * tile.pitch;
}

void RightHandSide::compute_fluxes(const detail::Batch& batch, const Rows& rows) {
  const Tile& tile = rows.tile;
  const int dimension = grid_.dimension;
  const Index this_plane = alternating(tile, rows.plane);
  detail::Sum nodes = {node_stresses_[0] + this_plane + tile.row_offset(rows.first),
                       dimension * dimension};
  NodeStresses collector(batch, nodes);
  for (const auto& entry : terms_) entry.term->add_node_stresses(collector);

  FaceStresses stresses = {.own = face_stresses_[0],
                           .nodes = nodes.empty ? nullptr : nodes.rows,
                           .plane_before = alternating(tile, rows.plane - 1) - this_plane,
                           .slip = {}};
  const bool before_tile = rows.plane < tile.cells.start[2];
  for (int axis = before_tile ? dimension - 1 : 0; axis < dimension; ++axis) {
    add_up_faces(batch, axis, stresses, flux_at(axis, tile, rows.plane, rows.first));
  }
}

void RightHandSide::add_up_faces(const detail::Batch& batch, int axis, FaceStresses& stresses,
                                 double* flux) {
  detail::Sum fluxes = {flux, grid_.dimension + 2};
  detail::Sum own = {face_stresses_[0], grid_.dimension};
  Faces faces(batch, axis, fluxes, own, scratch_[0]);
  for (const auto& entry : terms_) entry.term->add_fluxes(faces);

  fluxes.clear_if_empty(batch.count);
  if (own.empty && stresses.nodes == nullptr) return;
  own.clear_if_empty(batch.count);
  stresses.slip = {grid_.walls[axis][kLow].slip, grid_.walls[axis][kHigh].slip};
  subtract_stress(batch, axis, stresses, flux);
}

void RightHandSide::update_cells(const detail::Batch& batch, const Rows& rows, const double* state,
                                 const Update& update) {
  const Tile& tile = rows.tile;
  const int last = grid_.dimension - 1;
  detail::Sum sources = {scratch_[0], grid_.dimension + 2};
  Sources collector(batch, sources);
  for (const auto& entry : terms_) entry.term->add_sources(collector);

  const Index ghosts = tile.ghosts[0];
  for (Index row = std::max(rows.first, tile.cells.start[1]); row < rows.first + rows.count;
       ++row) {
    RowFluxes around = {.first_cell = first_cell(grid_, tile, row, rows.plane),
                        .count = tile.cells.size[0],
                        .low = {},
                        .high = {},
                        .sources = sources.empty
                                       ? nullptr
                                       : sources.rows + (row - rows.first) * tile.pitch + ghosts};
    for (int axis = 0; axis <= last; ++axis) {
      around.high[axis] = flux_at(axis, tile, rows.plane, row) + ghosts;
      around.low[axis] = axis == 0      ? around.high[0] - 1
                         : axis == last ? flux_at(axis, tile, rows.plane - 1, row) + ghosts
                                        : flux_at(axis, tile, rows.plane, row - 1) + ghosts;
    }
    update_row(batch, around, state, grid_.local.count(), update);
  }
}

void RightHandSide::stored_energy(const double* state, Stored which, double* energy) {
  const auto visit = [&](const Tile& tile, Index plane) {
    if (plane < tile.cells.start[2]) return;
    for (Index row = tile.cells.start[1]; row < tile.end(1); ++row) {
      const detail::Batch& batch = ring_.batch(row, 1);
      detail::Sum sum = {scratch_[0], 1};
      StoredEnergy collector(batch, sum);
      for (const auto& entry : terms_) {
        if (which == Stored::kAll || entry.stored_energy_is_conserved) {
          entry.term->add_stored_energy(collector);
        }
      }
      sum.clear_if_empty(batch.count);
      std::copy_n(sum.rows + tile.ghosts[0], tile.cells.size[0],
                  energy + first_cell(grid_, tile, row, plane));
    }
  };
  ring_.sweep(state, 0, PlaneRing::Use::kDensityOnly, visit);
}

// The temperature then depends on the neighbours' densities, so this is a sweep of its own.
const double* RightHandSide::without_stored_energy(const double* state) {
  if (!terms_.state_holds_stored_energy()) return state;
  const Index cells = grid_.local.count();
  const Index before_energy = state_size(grid_) - cells;
  double* energy = local_state_.data() + before_energy;
  stored_energy(state, Stored::kConserved, energy);
  std::copy_n(state, before_energy, local_state_.data());
  for (Index i = 0; i < cells; ++i) energy[i] = state[before_energy + i] - energy[i];
  return local_state_.data();
}

}  // namespace binodal

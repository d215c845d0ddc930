#include "rhs/right_hand_side.hpp"

#include "base/timed.hpp"
#include "rhs/term_set.hpp"

namespace binodal {

RightHandSide::RightHandSide(std::unique_ptr<Scheme> scheme, std::unique_ptr<Normals> normals)
    : scheme_(std::move(scheme)),
      grid_(scheme_->grid_),
      noise_(grid_, scheme_->model_.terms().channels(), scheme_->ring_.tiles(), std::move(normals)),
      fluxes_(grid_.dimension) {}

void RightHandSide::evaluate(const double* state, double time, int stage, const Update& update) {
  noise_.begin_stage(stage);
  scheme_->begin_stage(time, update.duration);
  const auto visit = [&](const Tile& tile, Index plane) {
    tile.for_each_batch(tile.first_face(1), tile.end_of_visit(), [&](Index first_row, int count) {
      detail::Batch& batch = scheme_->ring_.batch(first_row, count);
      noise_.supply(tile, plane, first_row, batch);
      const Timed timed(Work::kFluxes);
      const Rows rows = {tile, plane, first_row, count};
      plan_prefetches(batch, rows, state, update);
      scheme_->find_fluxes(batch, rows, fluxes_);
      if (plane >= tile.cells.start[2]) update_cells(rows.clipped(), state, update);
    });
  };
  scheme_->sweep(scheme_->state_to_sweep(state), time, Scheme::Use::kEverything, visit);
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
    for (int n = 0; n < state_fields_of(grid_).count(); ++n) ahead_[planned++] = first + n * cells;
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

void RightHandSide::update_cells(const Rows& rows, const double* state, const Update& update) {
  const Tile& tile = rows.tile;
  const detail::Batch& batch = scheme_->ring_.batch(rows.first, rows.count);
  detail::Sum sources = {scheme_->scratch_[0], state_fields_of(grid_).count()};
  scheme_->add_sources(batch, sources);
  const double* movable = scheme_->movable(batch, rows);

  const int last = grid_.dimension - 1;
  const Index ghosts = tile.ghosts[0];
  for (Index row = std::max(rows.first, tile.cells.start[1]); row < rows.first + rows.count;
       ++row) {
    const Index in_batch = (row - rows.first) * tile.pitch + ghosts;
    RowFluxes around = {.first_cell = first_cell(grid_, tile, row, rows.plane),
                        .count = tile.cells.size[0],
                        .low = {},
                        .high = {},
                        .sources = sources.empty ? nullptr : sources.rows + in_batch,
                        .movable = movable == nullptr ? nullptr : movable + in_batch};
    for (int axis = 0; axis <= last; ++axis) {
      around.high[axis] = fluxes_.at(axis, tile, rows.plane, row) + ghosts;
      around.low[axis] = axis == 0      ? around.high[0] - 1
                         : axis == last ? fluxes_.at(axis, tile, rows.plane - 1, row) + ghosts
                                        : fluxes_.at(axis, tile, rows.plane, row - 1) + ghosts;
    }
    update_row(batch, around, state, grid_.local.count(), update);
  }
}

}  // namespace binodal

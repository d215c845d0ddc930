#include "rhs/right_hand_side.hpp"

#include "base/timed.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

/// Up to this many cells, the state and its noise are near enough without being fetched ahead.
constexpr Index kCachedCells = 20000;

}  // namespace

RightHandSide::RightHandSide(std::unique_ptr<Scheme> scheme, std::unique_ptr<Normals> normals)
    : scheme_(std::move(scheme)),
      grid_(scheme_->model().state_grid()),
      fields_(scheme_->model().state_fields()),
      pass_(scheme_->stage_pass()),
      noise_(grid_, scheme_->model().terms().channels(),
             std::visit([](auto* pass) { return pass->ring().tiles(); }, pass_),
             std::move(normals)),
      outgrows_cache_(grid_.local.count() > kCachedCells) {}

void RightHandSide::evaluate(const double* state, double time, int stage, const Update& update) {
  noise_.begin_stage(stage);
  const double* for_stage = scheme_->state_for_stage(state);
  const auto stage_by = [&](auto* pass) {
    pass->begin_stage(time, update.duration);
    pass->over_planes(for_stage, time, PassUse::kEverything, [&](const Tile& tile, Planes planes) {
      tile.for_each_batch(planes, tile.first_face(1), tile.end_of_visit(),
                          [&](const Rows& rows) { update_batch(*pass, rows, state, update); });
    });
  };
  std::visit(stage_by, pass_);
}

template <class Real>
void RightHandSide::update_batch(GridPass<Real>& pass, const Rows& rows, const double* state,
                                 const Update& update) {
  Batch<Real>& batch = pass.ring().batch(rows);
  batch.noise = noise_.supply(rows);
  batch.noise_stride = StageNoise::stride(rows);
  const Timed timed(Work::kFluxes);
  if (outgrows_cache_) {
    plan_prefetches(rows, state, update);
    batch.ahead = ahead_.data();
    batch.ahead_end = ahead_.data() + ahead_.size();
  }
  pass.fluxes().move_to(rows);
  pass.find_fluxes(rows);

  const auto [first_own, end_of_own] = rows.own();
  if (first_own == end_of_own) return;
  const Rows cells = rows.clipped();
  const Batch<Real>& own = pass.ring().batch(cells);
  Sum<Real> sources = {pass.sources(), fields_.first_added()};
  const auto added = static_cast<int>(fields_.added().size());
  Sum<Real>{nth_row(sources.rows, fields_.first_added()), added}.clear_if_empty(own.count);
  pass.add_sources(own, sources);
  if (added > 0) sources.clear_if_empty(own.count);
  update_cells(grid_, cells,
               Changes<Real>{fields_, pass.fluxes(), sources.empty ? nullptr : sources.rows,
                             pass.update_mask(own, cells)},
               state, update);
}

void RightHandSide::plan_prefetches(const Rows& rows, const double* state, const Update& update) {
  ahead_.clear();
  const Tile& tile = rows.tile;
  const Index cells = grid_.local.count();
  const Index row = std::max(rows.first, tile.cells.start[1]);
  const auto plan_fields = [&](const double* fields, Index plane) {
    if (plane < tile.cells.start[2] || plane >= tile.end(2)) return;
    const double* first = fields + first_cell(grid_, tile, row, plane);
    for (int n = 0; n < fields_.count(); ++n) ahead_.push_back(first + n * cells);
  };
  if (update.base != nullptr && update.base != state) plan_fields(update.base, rows.plane);
  if (update.result != update.base) plan_fields(update.result, rows.plane);
  plan_fields(state, rows.planes().end() + tile.ghosts[2]);
  const std::size_t floats_a_row = 2UL * rows.count * tile.pitch;
  for (const std::span<const float> noise : noise_.upcoming(rows)) {
    for (std::size_t i = 0; i < noise.size(); i += floats_a_row) {
      ahead_.push_back(reinterpret_cast<const double*>(&noise[i]));
    }
  }
}

}  // namespace binodal

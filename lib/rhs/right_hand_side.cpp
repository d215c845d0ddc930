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
      grid_(scheme_->model().swept_grid()),
      sweep_(scheme_->stage_sweep()),
      noise_(grid_, scheme_->model().terms().channels(),
             std::visit([](auto* sweep) { return sweep->ring().tiles(); }, sweep_),
             std::move(normals)),
      outgrows_cache_(grid_.local.count() > kCachedCells) {}

void RightHandSide::evaluate(const double* state, double time, int stage, const Update& update) {
  noise_.begin_stage(stage);
  const double* to_sweep = scheme_->state_to_sweep(state);
  const auto pass = [&](auto* sweep) {
    sweep->begin_stage(time, update.duration);
    sweep->over_planes(to_sweep, time, SweepUse::kEverything, [&](const Tile& tile, Planes planes) {
      tile.for_each_batch(planes, tile.first_face(1), tile.end_of_visit(),
                          [&](const Rows& rows) { sweep_batch(*sweep, rows, state, update); });
    });
  };
  std::visit(pass, sweep_);
}

template <class Real>
void RightHandSide::sweep_batch(Sweep<Real>& sweep, const Rows& rows, const double* state,
                                const Update& update) {
  Batch<Real>& batch = sweep.ring().batch(rows);
  batch.noise = noise_.supply(rows);
  batch.noise_stride = StageNoise::stride(rows);
  const Timed timed(Work::kFluxes);
  if (outgrows_cache_) {
    batch.ahead = ahead_.data();
    batch.ahead_end = plan_prefetches(rows, state, update);
  }
  sweep.fluxes().move_to(rows);
  sweep.find_fluxes(rows);

  const auto [first_own, end_of_own] = rows.own();
  if (first_own == end_of_own) return;
  const Rows cells = rows.clipped();
  const Batch<Real>& own = sweep.ring().batch(cells);
  Sum<Real> sources = {sweep.scratch(0), state_fields_of(grid_).count()};
  sweep.add_sources(own, sources);
  update_cells(grid_, cells,
               Changes<Real>{sweep.fluxes(), sources.empty ? nullptr : sources.rows,
                             sweep.movable(own, cells)},
               state, update);
}

const double* const* RightHandSide::plan_prefetches(const Rows& rows, const double* state,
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
  plan_fields(state, rows.planes().end() + tile.ghosts[2]);
  const std::size_t floats_a_row = 2UL * rows.count * tile.pitch;
  for (const std::span<const float> noise : noise_.upcoming(rows)) {
    for (std::size_t i = 0; i < noise.size() && planned < ahead_.size(); i += floats_a_row) {
      ahead_[planned++] = reinterpret_cast<const double*>(&noise[i]);
    }
  }
  return ahead_.data() + planned;
}

}  // namespace binodal

#include "rhs/plane_ring.hpp"

#include <limits>

#include "noise/sites.hpp"
#include "rhs/by_dimension.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

using detail::kFieldStride;

template <int Fields>
void copy_cell(CellValues from, const StateSlots& slots, double* to) {
#pragma GCC unroll kMaxStateFields
  for (int n = 0; n < Fields; ++n) to[slots[n] * kFieldStride] = from.first[n * from.field_stride];
}

template <int Fields>
void copy_cells(CellValues from, Index count, const StateSlots& slots, double* __restrict to) {
  if (count < kLanes) {
    for (Index i = 0; i < count; ++i)
      copy_cell<Fields>({from.first + i, from.field_stride}, slots, to + i);
    return;
  }
  const auto copy_pack = [&](Index i) {
#pragma GCC unroll kMaxStateFields
    for (int n = 0; n < Fields; ++n) {
      store(to + slots[n] * kFieldStride + i, load(from.first + n * from.field_stride + i));
    }
  };
  // Stores across cache lines are slow, so only the two ends, which overlap the rest, make any.
  const auto past_boundary =
      static_cast<Index>(reinterpret_cast<std::uintptr_t>(to) / sizeof(double) % kLanes);
  copy_pack(0);
  copy_pack(count - kLanes);
  for (Index i = kLanes - past_boundary; i < count - kLanes; i += kLanes) copy_pack(i);
}

}  // namespace

detail::Batch batch_for(const Grid& grid) {
  detail::Batch batch;
  batch.dimension = grid.dimension;
  batch.walled = grid.is_bounded();
  for (int axis = 0; axis < 3; ++axis) {
    batch.spacing[axis] = grid.spacing[axis];
    batch.inverse_spacing[axis] = 1 / grid.spacing[axis];
    batch.high_wall[axis] = grid.periodic[axis] ? std::numeric_limits<double>::quiet_NaN()
                                                : static_cast<double>(grid.cells[axis] - 1);
  }
  return batch;
}

PlaneRing::PlaneRing(const Model& model, const SweepShape& shape)
    : grid_(model.swept_grid()),
      tiles_(make_tiles(grid_, shape)),
      halo_(grid_, model.swept_decomposition(), shape.width, state_fields_of(grid_).count()),
      fields_(model.terms().field_count()),
      indices_(2),
      batch_(batch_for(grid_)) {}

void PlaneRing::begin_sweep(const double* state, double time) {
  halo_.exchange(state);
  batch_.time = time;
}

void PlaneRing::enter(const Tile& tile) {
  if (std::exchange(tile_, &tile) == &tile) return;
  number_points();
  batch_.row = tile.pitch;
  for (int place = 0; place < tile.ring; ++place) {
    for (int n = -kMaxStencilWidth; n <= kMaxStencilWidth; ++n) {
      const int other = (place + n + kMaxStencilWidth * tile.ring) % tile.ring;
      steps_[place][kMaxStencilWidth + n] = (other - place) * tile.plane_size();
    }
  }
}

void PlaneRing::centre_on(Index plane) {
  const PlaneAddresses ring = planes();
  centre_ = ring(plane);
  batch_.planes = steps_[ring.place(plane)];
  if (grid_.dimension > 1) {
    batch_.plane_index = static_cast<double>(site_index(grid_, grid_.dimension - 1, plane));
  }
}

void PlaneRing::number_points() {
  const Tile& tile = *tile_;
  for (Index row = tile.cells.start[1] - tile.ghosts[1]; row < tile.end(1) + tile.ghosts[1];
       ++row) {
    for (Index i = 0; i < tile.pitch; ++i) {
      const Index column = tile.cells.start[0] - tile.ghosts[0] + i;
      indices_[0][tile.row_offset(row) + i] = static_cast<double>(site_index(grid_, 0, column));
      indices_[1][tile.row_offset(row) + i] = static_cast<double>(site_index(grid_, 1, row));
    }
  }
}

void PlaneRing::gather(Index plane, Index first_row, int rows, const StateSlots& slots,
                       double* to) const {
  for (Index n = 0; n < rows; ++n) gather_row(plane, first_row + n, slots, to + n * tile_->pitch);
}

void PlaneRing::gather_row(Index plane, Index row, const StateSlots& slots, double* to) const {
  const Index begin = tile_->cells.start[0] - tile_->ghosts[0];
  const Index end = tile_->end(0) + tile_->ghosts[0];
  const Index own_begin = std::max(begin, grid_.local.start[0]);
  const Index own_end = std::min(end, grid_.local.start[0] + grid_.local.size[0]);
  by_dimension(grid_.dimension, [&]<int D>() {
    constexpr int kFields = StateFields{D}.count();
    const auto at = [&](Index x) { return halo_.at(swept(Index3{x, row, plane}, D)); };
    const CellValues own = at(own_begin);
    // The padding gets a real cell's values, so that it neither fails the check nor computes
    // slowly.
#pragma GCC unroll kMaxStateFields
    for (int n = 0; n < kFields; ++n) {
      store(to + slots[n] * kFieldStride + tile_->pitch - kLanes,
            broadcast(own.first[n * own.field_stride]));
    }
    copy_cells<kFields>(own, own_end - own_begin, slots, to + own_begin - begin);
    for (Index x = begin; x < own_begin; ++x) copy_cell<kFields>(at(x), slots, to + x - begin);
    for (Index x = own_end; x < end; ++x) copy_cell<kFields>(at(x), slots, to + x - begin);
  });
}

}  // namespace binodal

#include "rhs/plane_ring.hpp"

#include <limits>

#include "base/timed.hpp"
#include "noise/sites.hpp"
#include "rhs/by_dimension.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

using detail::kFieldStride;

template <int Fields>
void copy_cell(CellValues from, double* to) {
#pragma GCC unroll 5
  for (int n = 0; n < Fields; ++n) to[n * kFieldStride] = from.first[n * from.field_stride];
}

template <int Fields>
void copy_cells(CellValues from, Index count, double* __restrict to) {
  if (count < kLanes) {
    for (Index i = 0; i < count; ++i)
      copy_cell<Fields>({from.first + i, from.field_stride}, to + i);
    return;
  }
  const auto copy_pack = [&](Index i) {
#pragma GCC unroll 5
    for (int n = 0; n < Fields; ++n) {
      store(to + n * kFieldStride + i, load(from.first + n * from.field_stride + i));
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
  for (int axis = 0; axis < 3; ++axis) {
    batch.spacing[axis] = grid.spacing[axis];
    batch.inverse_spacing[axis] = 1 / grid.spacing[axis];
    batch.high_wall[axis] = grid.periodic[axis] ? std::numeric_limits<double>::quiet_NaN()
                                                : static_cast<double>(grid.cells[axis] - 1);
  }
  return batch;
}

PlaneRing::PlaneRing(const Model& model, Primitives& primitives)
    : model_(model),
      grid_(model.grid()),
      primitives_(primitives),
      tiles_(make_tiles(grid_, model.stencil_width())),
      halo_(grid_, model.decomposition(), model.stencil_width()),
      wall_ghosts_(model),
      fields_(model.terms().field_count()),
      staged_(grid_.dimension + 2, 37),
      indices_(2),
      batch_(batch_for(grid_)) {}

void PlaneRing::begin(const Tile& tile) {
  if (std::exchange(tile_, &tile) != &tile) number_points();
  batch_.row = tile.pitch;

  const Timed timed(Work::kPrimitives);
  const Index first = tile.cells.start[2];
  const Index ghosts = tile.ghosts[2];
  for (Index plane = first - ghosts; plane < first + std::max<Index>(ghosts, 1); ++plane)
    load(plane);
  wall_ghosts_.fix_planes_below(planes());
  derive(first);
  if (ghosts > 0) derive(first - 1);
}

void PlaneRing::advance(Index plane) {
  const Timed timed(Work::kPrimitives);
  load(plane + tile_->ghosts[2]);
  derive(plane + 1);
}

void PlaneRing::centre_on(Index plane) {
  const PlaneAddresses ring = planes();
  centre_ = ring(plane);
  const auto ghosts = static_cast<int>(tile_->ghosts[2]);
  const Index size = tile_->plane_size();
  const Index ring_size = 2 * size * ghosts;
  for (int n = 1 - ghosts; n <= ghosts; ++n) {
    const Index offset = centre_ - ring.first + n * size;
    batch_.planes[kMaxStencilWidth + n] = n * size + (offset < 0            ? ring_size
                                                      : offset >= ring_size ? -ring_size
                                                                            : 0);
  }
  if (ghosts > 0) {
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

void PlaneRing::load(Index plane) {
  const Tile& tile = *tile_;
  double* first = planes()(plane);
  const auto load_batch = [&](Index first_row, int rows) {
    for (Index n = 0; n < rows; ++n) gather_row(first_row + n, plane, staged_[0] + n * tile.pitch);
    double* fields = first + tile.row_offset(first_row);
    if (primitives_.convert(rows * tile.pitch, staged_[0], kFieldStride, fields)) return;
    if (use_ == Use::kDensityOnly) return;
    const Box points = {{tile.cells.start[0] - tile.ghosts[0], first_row, plane},
                        {tile.pitch, rows, 1}};
    points.for_each([&](const Index3& cell, Index i) {
      if (tile.cells.contains(cell)) primitives_.inspect(fields + i, swept(cell, grid_.dimension));
    });
  };
  tile.for_each_batch(tile.cells.start[1] - tile.ghosts[1], tile.end(1) + tile.ghosts[1],
                      load_batch);
  wall_ghosts_.fix_plane(planes(), plane);
}

void PlaneRing::gather_row(Index row, Index plane, double* staged) const {
  const Index begin = tile_->cells.start[0] - tile_->ghosts[0];
  const Index end = tile_->end(0) + tile_->ghosts[0];
  const Index own_begin = std::max(begin, grid_.local.start[0]);
  const Index own_end = std::min(end, grid_.local.start[0] + grid_.local.size[0]);
  by_dimension(grid_.dimension, [&]<int D>() {
    const auto at = [&](Index x) { return halo_.at(swept(Index3{x, row, plane}, D)); };
    const CellValues own = at(own_begin);
    // The padding gets a real cell's values, so that it neither fails the check nor computes
    // slowly.
#pragma GCC unroll 5
    for (int n = 0; n < D + 2; ++n) {
      store(staged + n * kFieldStride + tile_->pitch - kLanes,
            broadcast(own.first[n * own.field_stride]));
    }
    copy_cells<D + 2>(own, own_end - own_begin, staged + own_begin - begin);
    for (Index x = begin; x < own_begin; ++x) copy_cell<D + 2>(at(x), staged + x - begin);
    for (Index x = own_end; x < end; ++x) copy_cell<D + 2>(at(x), staged + x - begin);
  });
}

void PlaneRing::derive(Index plane) {
  const TermSet& terms = model_.terms();
  if (use_ == Use::kDensityOnly || terms.field_count() == TermSet::kFirstOwnField) return;
  if (wall_ghosts_.mirror_own_fields_into(planes(), plane)) return;
  centre_on(plane);
  const Index border = tile_->cells.start[1] - tile_->first_face(1);
  tile_->for_each_batch(tile_->first_face(1), tile_->end(1) + border,
                        [&](Index first_row, int rows) {
                          Cells cells(batch(first_row, rows));
                          for (const auto& entry : terms) entry.term->derive_fields(cells);
                        });
  wall_ghosts_.mirror_own_fields_within(planes(), plane);
}

}  // namespace binodal

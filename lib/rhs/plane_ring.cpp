#include "rhs/plane_ring.hpp"

#include <limits>

#include "noise/locations.hpp"
#include "rhs/term_set.hpp"

namespace binodal {

template <class Real>
Batch<Real> batch_for(const Grid& grid) {
  Batch<Real> batch;
  batch.dimension = grid.dimension;
  batch.walled = grid.is_bounded();
  for (int axis = 0; axis < 3; ++axis) {
    batch.spacing[axis] = grid.spacing[axis];
    batch.inverse_spacing[axis] = 1 / grid.spacing[axis];
    batch.high_wall[axis] = grid.periodic[axis] ? std::numeric_limits<double>::quiet_NaN()
                                                : static_cast<double>(grid.cells[axis] - 1);
  }
  const int last = grid.dimension - 1;
  if (grid.periodic[last]) batch.plane_period = static_cast<double>(grid.cells[last]);
  return batch;
}

template <class Real>
int PlaneRing<Real>::rows_needed(const Model& model) {
  return model.terms().field_count() + 2;
}

template <class Real>
PlaneRing<Real>::PlaneRing(const Model& model, const PassShape& shape, RowPool<Real>& pool)
    : grid_(model.state_grid()),
      tiles_(make_tiles(grid_, shape)),
      halo_(grid_, model.state_decomposition(), shape.width, model.state_fields().count()),
      fields_(pool.take(model.terms().field_count())),
      indices_(pool.take(2)),
      batch_(batch_for<Real>(grid_)) {
  for (const Tile& tile : tiles_) gathers_.emplace_back(grid_, model.state_fields(), halo_, tile);
}

template <class Real>
void PlaneRing<Real>::enter(const Tile& tile) {
  if (std::exchange(tile_, &tile) == &tile) return;
  number_points();
  batch_.row = tile.pitch;
  steps_wrap_ = true;
  centre_on(tile.cells.start[2]);
}

template <class Real>
void PlaneRing<Real>::centre_on(Index plane) {
  const int place = tile_->place(plane);
  const int ring = tile_->ring;
  const Index size = tile_->plane_size();
  centre_plane_ = plane;
  centre_ = fields_ + place * size;
  if (grid_.dimension > 1) {
    batch_.plane_index = static_cast<double>(location_index(grid_, grid_.dimension - 1, plane));
  }
  const bool wraps = place < kMaxStencilWidth || place + kMaxStencilWidth >= ring;
  if (!std::exchange(steps_wrap_, wraps) && !wraps) return;
  int after = place;
  int before = place;
  for (int n = 1; n <= kMaxStencilWidth; ++n) {
    after = after + 1 == ring ? 0 : after + 1;
    before = before == 0 ? ring - 1 : before - 1;
    batch_.planes[kMaxStencilWidth + n] = (after - place) * size;
    batch_.planes[kMaxStencilWidth - n] = (before - place) * size;
  }
}

template <class Real>
void PlaneRing<Real>::number_points() {
  const Tile& tile = *tile_;
  for (Index i = 0; i < tile.pitch; ++i) {
    indices_[i] = location_index(grid_, 0, tile.cells.start[0] - tile.ghosts[0] + i);
  }
  for (Index n = 0; n < tile.pattern_rows(); ++n) {
    if (n > 0) std::copy_n(indices_, tile.pitch, indices_ + n * tile.pitch);
    const Index row = tile.planes_are_rows() ? n : location_index(grid_, 1, tile.first_row() + n);
    for (Index i = 0; i < tile.pitch; i += kLanes) {
      store(nth_row(indices_, 1) + n * tile.pitch + i, broadcast(static_cast<double>(row)));
    }
  }
}

template Batch<double> batch_for(const Grid& grid);
template class PlaneRing<double>;
template class PlaneRing<float>;

}  // namespace binodal

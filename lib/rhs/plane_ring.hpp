// The fields of the few planes of a tile that the stencils reach, kept in a ring.
#pragma once

#include "rhs/model.hpp"
#include "rhs/row_gather.hpp"

namespace binodal {

/// Where the planes of a tile lie in the ring.
template <class Real>
struct PlaneAddresses {
  const Tile& tile;
  Real* first;

  Real* operator()(Index plane) const { return first + tile.place(plane) * tile.plane_size(); }
};

/// What all batches on a grid have in common.
template <class Real>
Batch<Real> batch_for(const Grid& grid);

template <class Real>
class PlaneRing {
 public:
  static int rows_needed(const Model& model);
  /// Collective.
  PlaneRing(const Model& model, const PassShape& shape, RowPool<Real>& pool);

  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }
  [[nodiscard]] Halo& halo() { return halo_; }

  void set_time(double time) { batch_.time = time; }
  void enter(const Tile& tile);
  [[nodiscard]] const Tile& tile() const { return *tile_; }
  [[nodiscard]] PlaneAddresses<Real> planes() const { return {*tile_, fields_}; }

  /// Copies the state that the halo has, in whole rows with their ghosts, to each field's slot.
  void gather(const Rows& rows) const {
    gathers_[tile_ - tiles_.data()](rows, planes()(rows.plane) + tile_->row_offset(rows.first));
  }

  /// It is valid until the next call.
  Batch<Real>& batch(const Rows& rows) {
    if (rows.plane != centre_plane_) centre_on(rows.plane);
    const Index offset = tile_->row_offset(rows.first);
    batch_.count = rows.count * tile_->pitch;
    batch_.fields = centre_ + offset;
    batch_.indices = {indices_ + offset, nth_row(indices_, 1) + offset};
    return batch_;
  }

 private:
  void centre_on(Index plane);
  void number_points();

  const Grid& grid_;
  std::vector<Tile> tiles_;
  Halo halo_;
  std::vector<RowGather> gathers_;  ///< for each tile
  Real* fields_;
  Real* indices_;

  const Tile* tile_ = nullptr;
  Index centre_plane_ = 0;
  Real* centre_ = nullptr;
  bool steps_wrap_ = true;  ///< whether any of Batch::planes leads round the ring's end
  Batch<Real> batch_;
};

}  // namespace binodal

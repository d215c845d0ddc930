// The fields of the few planes of a tile that the stencils reach, kept in a ring.
#pragma once

#include <binodal/batches.hpp>

#include "grid/halo.hpp"
#include "grid/state_fields.hpp"
#include "rhs/field_rows.hpp"
#include "rhs/model.hpp"

namespace binodal {

/// Where the planes of a tile lie in the ring.
struct PlaneAddresses {
  const Tile& tile;
  double* first;

  [[nodiscard]] unsigned place(Index plane) const {
    const auto count = static_cast<unsigned>(plane - tile.cells.start[2] + tile.ghosts[2]);
    return count % static_cast<unsigned>(tile.ring);
  }
  double* operator()(Index plane) const { return first + place(plane) * tile.plane_size(); }
};

/// The row that each of the state's fields is gathered into.
using StateSlots = std::array<int, kMaxStateFields>;

/// What all batches on a grid have in common.
detail::Batch batch_for(const Grid& grid);

class PlaneRing {
 public:
  /// Collective.
  PlaneRing(const Model& model, const SweepShape& shape);

  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }
  [[nodiscard]] const Halo& halo() const { return halo_; }

  /// Collective. `state` must stay as it is during the sweep.
  void begin_sweep(const double* state, double time);
  void enter(const Tile& tile);
  [[nodiscard]] const Tile& tile() const { return *tile_; }
  [[nodiscard]] PlaneAddresses planes() const { return {*tile_, fields_[0]}; }

  /// Copies the state of whole rows, ghosts included, to rows from `to` on.
  void gather(Index plane, Index first_row, int rows, const StateSlots& slots, double* to) const;

  /// Chooses the plane that batches lie in.
  void centre_on(Index plane);
  /// Whole rows of that plane. It is valid until the next call.
  detail::Batch& batch(Index first_row, int rows) {
    const Index offset = tile_->row_offset(first_row);
    batch_.count = rows * tile_->pitch;
    batch_.fields = centre_ + offset;
    batch_.indices = {indices_[0] + offset, indices_[1] + offset};
    return batch_;
  }

 private:
  void number_points();
  void gather_row(Index plane, Index row, const StateSlots& slots, double* to) const;

  const Grid& grid_;
  std::vector<Tile> tiles_;
  Halo halo_;
  FieldRows fields_;
  FieldRows indices_;

  const Tile* tile_ = nullptr;
  /// Batch::planes, for each place in the ring.
  std::array<decltype(detail::Batch::planes), 2 * kMaxStencilWidth> steps_ = {};
  double* centre_ = nullptr;
  detail::Batch batch_;
};

}  // namespace binodal

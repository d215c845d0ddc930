// The primitives of the few planes of a tile that the stencils reach, kept in a ring.
#pragma once

#include <binodal/batches.hpp>

#include "base/aligned_array.hpp"
#include "grid/halo.hpp"
#include "grid/tiling.hpp"
#include "rhs/model.hpp"
#include "rhs/primitives.hpp"
#include "rhs/wall_ghosts.hpp"

namespace binodal {

/// Rows that lie kFieldStride apart, with room to read a little before and after each.
class FieldRows {
 public:
  /// Rows that are in use together should differ in `colour`, as if they were rows of one block.
  /// That keeps them apart in the cache's sets, and in the low address bits by which loads wait for
  /// stores.
  explicit FieldRows(int count, int colour = 0)
      : values_((count + 1) * detail::kFieldStride), first_(values_.data() + kMaxBatch) {
    constexpr std::size_t kPage = 4096 / sizeof(double);
    first_ += (colour * detail::kFieldStride -
               reinterpret_cast<std::uintptr_t>(first_) / sizeof(double)) %
              kPage;
  }
  [[nodiscard]] double* operator[](int row) const { return first_ + row * detail::kFieldStride; }

 private:
  AlignedArray<double> values_;
  double* first_;
};

/// What all batches on a grid have in common.
detail::Batch batch_for(const Grid& grid);

class PlaneRing {
 public:
  /// Collective. Impossible states are reported to `primitives`.
  PlaneRing(const Model& model, Primitives& primitives);

  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }

  enum class Use {
    kEverything,
    kDensityOnly  ///< no check of the state, and none of the terms' own fields
  };

  /// Collective. Calls visit(tile, plane) for each plane from Tile::first_face on, with the planes
  /// from 1 − width to width away in the ring.
  template <class Visit>
  void sweep(const double* state, double time, Use use, Visit&& visit) {
    halo_.exchange(state);
    batch_.time = time;
    use_ = use;
    for (const Tile& tile : tiles_) {
      begin(tile);
      for (Index plane = tile.first_face(2); plane < tile.end(2); ++plane) {
        if (plane > tile.first_face(2)) advance(plane);
        centre_on(plane);
        visit(tile, plane);
      }
    }
    primitives_.end_pass();
  }

  /// Whole rows of the plane that is being visited. It is valid until the next call.
  detail::Batch& batch(Index first_row, int rows) {
    const Index offset = tile_->row_offset(first_row);
    batch_.count = rows * tile_->pitch;
    batch_.fields = centre_ + offset;
    batch_.indices = {indices_[0] + offset, indices_[1] + offset};
    return batch_;
  }

 private:
  void begin(const Tile& tile);
  void advance(Index plane);
  void centre_on(Index plane);
  void number_points();
  void load(Index plane);
  void gather_row(Index row, Index plane, double* staged) const;
  void derive(Index plane);
  [[nodiscard]] PlaneAddresses planes() const { return {*tile_, fields_[0]}; }

  const Model& model_;
  const Grid& grid_;
  Primitives& primitives_;
  std::vector<Tile> tiles_;
  Halo halo_;
  WallGhosts wall_ghosts_;
  FieldRows fields_;
  FieldRows staged_;  ///< the conserved fields of a batch, ghosts included
  FieldRows indices_;

  Use use_ = Use::kEverything;
  const Tile* tile_ = nullptr;
  double* centre_ = nullptr;
  detail::Batch batch_;
};

}  // namespace binodal

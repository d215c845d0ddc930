// The cells around a rank's box. Only those that other ranks own are copied, each once; periodic
// and mirror images are read where their originals lie.
#pragma once

#include <optional>
#include <vector>

#include "grid/decomposition.hpp"
#include "grid/halo_messages.hpp"

namespace binodal {

/// A cell's conserved fields, `field_stride` apart.
struct CellValues {
  const double* first;
  Index field_stride;
};

class Halo {
 public:
  /// Collective. A state is `fields` arrays over Grid::local, one after the other.
  Halo(const Grid& grid, const Decomposition& decomposition, int width, int fields);

  /// Collective. `state` must stay as it is while at() is in use.
  void exchange(const double* state) {
    begin_exchange(state);
    end_exchange();
  }
  /// The same in two halves. Between them, at() waits when it first needs another rank's cell.
  void begin_exchange(const double* state) {
    state_ = state;
    messages_.start(state);
  }
  void end_exchange() { messages_.finish(); }
  /// Most networks move a long message only while MPI is called.
  void keep_moving() { messages_.poll(); }

  /// A cell up to `width` outside the box. Between the box's ends in x, the row follows in memory.
  [[nodiscard]] CellValues at(const Index3& cell) const {
    if (local_.contains(cell)) return {state_ + local_.offset(cell), owned_};
    const Index x = cell[0] - local_.start[0];
    const Index piece = x < 0                ? x + width_
                        : x < local_.size[0] ? width_
                                             : x - local_.size[0] + width_ + 1;
    const auto [offset, stride] = places_[pieces_.offset({piece, cell[1], cell[2]})];
    const Index along = piece == width_ ? x : 0;
    if (offset < owned_) return {state_ + offset + along, stride};
    return {messages_.received() + (offset - owned_) + along, stride};
  }

  /// The column of the box whose cells a column up to `width` outside it holds, if there is one.
  [[nodiscard]] std::optional<Index> column_within(Index x) const;

 private:
  struct Place {
    Index offset;  ///< into the state, or from `owned_` on into what is received
    Index field_stride;
  };

  Box local_;
  int width_;
  Index owned_;
  /// Each row falls into pieces: its low ghosts one by one, its middle, its high ghosts.
  Box pieces_;
  std::vector<Place> places_;
  const double* state_ = nullptr;
  mutable HaloMessages messages_;
};

}  // namespace binodal

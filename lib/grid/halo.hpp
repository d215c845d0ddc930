// The cells around a rank's box. Only those that other ranks own are copied, through a PetscSF;
// periodic and mirror images of the rank's own cells are read where they lie.
#pragma once

#include <petscsf.h>

#include <vector>

#include "base/petsc.hpp"
#include "grid/decomposition.hpp"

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
  void exchange(const double* state);

  /// A cell up to `width` outside the box. Between the box's ends in x, the row follows in memory.
  [[nodiscard]] CellValues at(const Index3& cell) const {
    const Index x = cell[0] - local_.start[0];
    const Index piece = x < 0                ? x + width_
                        : x < local_.size[0] ? width_
                                             : x - local_.size[0] + width_ + 1;
    const Index offset =
        offsets_[pieces_.offset({piece, cell[1], cell[2]})] + (piece == width_ ? x : 0);
    if (offset < owned_) return {state_ + offset, owned_};
    return {received_.data() + offset - owned_, length_of(piece)};
  }

 private:
  [[nodiscard]] Index length_of(Index piece) const { return piece == width_ ? local_.size[0] : 1; }

  Box local_;
  int width_;
  Index owned_;

  /// Each row falls into pieces: its low ghosts one by one, its middle, its high ghosts.
  Box pieces_;
  std::vector<Index> offsets_;  ///< into the state, or from `owned_` on into `received_`
  std::vector<double> received_;
  const double* state_ = nullptr;
  Owned<PetscSF, PetscSFDestroy> forest_;  ///< none on a single rank
};

}  // namespace binodal

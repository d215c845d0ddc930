// From rows of the state to rows of the ring, with their ghosts and padding.
#pragma once

#include "grid/halo.hpp"
#include "rhs/field_rows.hpp"

namespace binodal {

/// Most of a row is copied a pack at a time. The packs at its ends are picked lane by lane from the
/// first and last pack of the rank's row, and what lies elsewhere is copied cell by cell. The
/// padding gets a real cell's values, so that it neither fails the check nor computes slowly.
class RowGather {
 public:
  RowGather(const Grid& grid, const StateFields& fields, const Halo& halo, const Tile& tile);

  /// Into each field's slot, from `to` on.
  template <class Real>
  void operator()(const Rows& rows, Real* to) const;

 private:
  struct End {
    Index place;
    std::array<std::int64_t, kLanes> lanes;  ///< of the two packs, one after the other
  };
  struct Stray {
    Index place;
    Index column;
  };

  /// The N fields from `first_field` on, of which the nth goes to slot_of(n).
  template <int D, int N, class Real>
  void gather_in(const Rows& rows, int first_field, auto slot_of, Real* to) const;

  const Grid& grid_;
  const StateFields& fields_;
  const Halo& halo_;
  Index shift_;  ///< from a place to its cell in the rank's row
  Index first_plain_ = 0;
  Index end_of_plain_ = 0;
  std::vector<End> ends_;
  std::vector<Stray> strays_;
};

}  // namespace binodal

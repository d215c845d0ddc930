// From the terms' fluxes to the change of the state. Every flux passes through the one
// divergence here, in double precision, and so conserves by construction.
#pragma once

#include "grid/state_fields.hpp"
#include "rhs/field_rows.hpp"

namespace binodal {

/// Along z fluxes last for a plane, along y for a batch, and along x not at all.
template <class Real>
class FluxRows {
 public:
  static int rows_needed(const StateFields& fields) { return 3 * fields.count(); }

  FluxRows(const StateFields& fields, RowPool<Real>& pool)
      : rows_{pool.take(fields.count()), pool.take(fields.count()), pool.take(fields.count())} {}

  /// For each batch of a pass, in their order.
  void move_to(const Rows& rows) {
    const Tile& tile = rows.tile;
    const Index offset = tile.row_offset(rows.first);
    const Index half = high_[1] == rows_[1] ? Index{tile.rows_per_batch} * tile.pitch : 0;
    high_ = {rows_[0], rows_[1] + half, rows_[2] + tile.kept(rows.plane) + offset};
    low_ = {high_[0] - 1, last_row_, rows_[2] + tile.kept(rows.plane - 1) + offset};
    last_row_ = high_[1] + Index{rows.count - 1} * tile.pitch;
  }

  /// Through the batch's high faces.
  [[nodiscard]] const std::array<Real*, 3>& high() const { return high_; }
  /// Through the low faces of its first row. Along y, the other rows' are the high ones before.
  [[nodiscard]] const Real* low(int axis) const { return low_[axis]; }

 private:
  std::array<Real*, 3> rows_;
  std::array<Real*, 3> high_ = {};
  std::array<const Real*, 3> low_ = {};
  const Real* last_row_ = nullptr;
};

/// What to do with the right-hand side R(U) of a state U.
struct Update {
  double* result;
  /// result = base + weight (U − base + dt R), or weight dt R if this is null. It may be `result`.
  /// Written as an increment, a stage conserves even though its weights do not add up to exactly 1.
  const double* base = nullptr;
  double weight = 1;
  double dt = 1;
  double duration = 0;  ///< the part of the step for which R counts in the end, s
};

/// What changes the cells of a batch.
template <class Real>
struct Changes {
  const StateFields& fields;
  const FluxRows<Real>& fluxes;  ///< of the conserved fields
  const Real* sources;           ///< null only if no term has any, nor a field of its own
  const Real* mask;  ///< zero where a field must not change; null if there is no such place
};

/// For the tile's own cells among `rows`.
template <class Real>
void update_cells(const Grid& grid, const Rows& rows, const Changes<Real>& changes,
                  const double* state, const Update& update);

}  // namespace binodal

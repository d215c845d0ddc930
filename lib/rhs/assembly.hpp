// From the terms' fluxes to the change of the state. Every flux passes through the one
// divergence here, and so conserves by construction.
#pragma once

#include "grid/state_fields.hpp"
#include "rhs/field_rows.hpp"

namespace binodal {

/// Along the last axis fluxes last for a plane, along y in 3D for a batch, and along x not at all.
class FluxRows {
 public:
  explicit FluxRows(int dimension)
      : dimension_(dimension),
        rows_{FieldRows(kMaxStateFields, 21), FieldRows(kMaxStateFields, 26),
              FieldRows(kMaxStateFields, 31)} {}

  /// Through the high faces of a row.
  [[nodiscard]] double* at(int axis, const Tile& tile, Index plane, Index row) const {
    double* rows = rows_[axis][0];
    if (axis > 0 && axis == dimension_ - 1) {
      return rows + tile.alternating(plane) + tile.row_offset(row);
    }
    const auto kept = static_cast<unsigned>(tile.rows_per_batch * (axis + 1));
    return rows + Index{static_cast<unsigned>(row - tile.first_face(1)) % kept} * tile.pitch;
  }

 private:
  int dimension_;
  std::array<FieldRows, 3> rows_;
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

/// A row of cells and the fluxes around it.
struct RowFluxes {
  Index first_cell;  ///< in the state's arrays
  Index count;
  std::array<const double*, 3> low;  ///< through the faces on the low side, for each axis
  std::array<const double*, 3> high;
  const double* sources;  ///< null if no term has any
  const double* movable;  ///< zero where a field must not change; null if there is no such place
};

void update_row(const detail::Batch& batch, const RowFluxes& row, const double* state,
                Index field_stride, const Update& update);

}  // namespace binodal

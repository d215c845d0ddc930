// Rows that lie kFieldStride apart, as kernels address them.
#pragma once

#include <binodal/batches.hpp>
#include <binodal/error.hpp>

#include "base/aligned_array.hpp"
#include "grid/state_fields.hpp"
#include "grid/tiling.hpp"

namespace binodal {

using detail::Batch;
using detail::FaceSums;
using detail::load_rows;
using detail::nth_row;
using detail::Sum;

template <class Real>
Real* row_of(Real* fields, Field field) {
  return nth_row(fields, field.slot);
}

/// Rows that are in use together come from one pool, which keeps them apart in the caches' sets.
/// There is room to read a little before and after each row.
template <class Real>
class RowPool {
 public:
  explicit RowPool(int rows)
      : values_((rows + 1) * detail::kFieldStride<Real>),
        next_(values_.data() + kMaxBatch * sizeof(double) / sizeof(Real)),
        end_(nth_row(next_, rows)) {}

  /// The first of `rows` more.
  Real* take(int rows) {
    if (rows > (end_ - next_) / detail::kFieldStride<Real>) throw Error("a RowPool is too small");
    return std::exchange(next_, nth_row(next_, rows));
  }

 private:
  AlignedArray<Real> values_;
  Real* next_;
  Real* end_;
};

}  // namespace binodal

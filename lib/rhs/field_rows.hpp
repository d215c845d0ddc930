// Rows that lie kFieldStride apart, as kernels address them.
#pragma once

#include <binodal/stencil.hpp>

#include "base/aligned_array.hpp"
#include "grid/tiling.hpp"

namespace binodal {

template <class Real>
Real* row_of(Real* fields, Field field) {
  return fields + field.slot * detail::kFieldStride;
}

template <int N>
Vector<N> load_rows(const double* first) {
  return components<N>([&](int n) { return load(first + n * detail::kFieldStride); });
}

/// There is room to read a little before and after each row.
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

}  // namespace binodal

// Zeroed arrays that start on a cache line.
#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace binodal {

template <class T>
class AlignedArray {
 public:
  AlignedArray() = default;
  explicit AlignedArray(std::size_t size) : values_(new (kAlignment) T[size]()) {}

  [[nodiscard]] T* data() const { return values_.get(); }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Delete {
    void operator()(T* values) const { ::operator delete[](values, kAlignment); }
  };
  std::unique_ptr<T, Delete> values_;
};

}  // namespace binodal

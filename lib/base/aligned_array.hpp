// Zeroed arrays that start on a cache line. Large ones ask for huge pages, without which a pass's
// many streams outnumber the addresses that the processor remembers.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

namespace binodal {

template <class T>
class AlignedArray {
 public:
  AlignedArray() = default;
  explicit AlignedArray(std::size_t size) {
    const std::size_t unit = size * sizeof(T) > kHugePage / 2 ? kHugePage : kLine;
    const std::size_t bytes = (size * sizeof(T) + unit - 1) / unit * unit;
    const std::align_val_t alignment{unit};
    values_ = {static_cast<T*>(::operator new(bytes, alignment)), Delete{alignment}};
#ifdef MADV_HUGEPAGE
    if (unit == kHugePage) madvise(values_.get(), bytes, MADV_HUGEPAGE);  // only a wish
#endif
    std::fill_n(values_.get(), size, T{});
  }

  [[nodiscard]] T* data() const { return values_.get(); }

 private:
  static constexpr std::size_t kLine = 64;
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;
  struct Delete {
    std::align_val_t alignment;
    void operator()(T* values) const { ::operator delete(values, alignment); }
  };
  std::unique_ptr<T, Delete> values_;
};

}  // namespace binodal

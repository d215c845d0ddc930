// Doubles that other processes on this node can map. Unlike an MPI window it is given up without
// them, so a rank that fails alone never waits.
#pragma once

#include <cstddef>
#include <cstdint>

namespace binodal {

class SharedMemory {
 public:
  /// What another process needs to find it.
  struct Address {
    std::uint64_t key = 0;
    std::size_t count = 0;
  };

  /// Makes it if the key is zero, and otherwise finds it. Without room, or on another node, data()
  /// is null.
  explicit SharedMemory(Address address);
  ~SharedMemory();
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;

  [[nodiscard]] double* data() const { return data_; }
  [[nodiscard]] Address address() const { return address_; }
  /// No more can find it, and it ends with the last process that has it.
  void close_to_others();

 private:
  Address address_;
  bool is_listed_ = false;
  double* data_ = nullptr;
};

}  // namespace binodal

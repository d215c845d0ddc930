// Doubles that other processes on this node can map. Unlike an MPI window it is given up without
// them, so a rank that fails alone never waits.
#pragma once

#include <array>
#include <cstddef>

namespace binodal {

class SharedMemory {
 public:
  /// What another process needs to find it. It means nothing on another node.
  struct Address {
    std::array<char, 64> name = {};  ///< empty for none
    std::size_t count = 0;
  };

  /// Makes it, for the process with this MPI rank. Without room, data() is null.
  SharedMemory(std::size_t count, int rank);
  /// Finds it. If a container hides it, data() is null.
  explicit SharedMemory(const Address& address);
  ~SharedMemory();
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;

  [[nodiscard]] double* data() const { return data_; }
  [[nodiscard]] const Address& address() const { return address_; }
  /// No more can find it, and it ends with the last process that has it.
  void close_to_others();

 private:
  [[nodiscard]] std::size_t bytes() const { return address_.count * sizeof(double); }
  void map(int file);

  Address address_;
  bool is_listed_ = false;
  double* data_ = nullptr;
};

}  // namespace binodal

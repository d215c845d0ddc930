#include "base/shared_memory.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <chrono>
#include <string>
#include <utility>

namespace binodal {

// Ranks in containers may all have one process number, and a killed job may have left its names.
// The rank and the time tell those apart, and O_EXCL refuses a name that is taken all the same.
SharedMemory::SharedMemory(std::size_t count, int rank) : address_{.count = count} {
  const std::string name =
      "/binodal-" + std::to_string(getpid()) + "-" + std::to_string(rank) + "-" +
      std::to_string(std::chrono::system_clock::now().time_since_epoch().count());
  name.copy(address_.name.data(), address_.name.size() - 1);
  const int file = shm_open(address_.name.data(), O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
  if (file < 0) return;
  is_listed_ = true;
  // Its room is taken now, or a full /dev/shm would end the run at a later store.
  if (posix_fallocate(file, 0, static_cast<off_t>(bytes())) == 0) map(file);
  close(file);
}

SharedMemory::SharedMemory(const Address& address) : address_(address) {
  const int file = shm_open(address_.name.data(), O_RDWR, 0);
  if (file < 0) return;
  map(file);
  close(file);
}

SharedMemory::~SharedMemory() {
  close_to_others();
  if (data_ != nullptr) munmap(data_, bytes());
}

void SharedMemory::map(int file) {
  void* memory = mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (memory != MAP_FAILED) data_ = static_cast<double*>(memory);
}

void SharedMemory::close_to_others() {
  if (std::exchange(is_listed_, false)) shm_unlink(address_.name.data());
}

}  // namespace binodal

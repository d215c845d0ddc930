#include "base/shared_memory.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <random>
#include <string>
#include <utility>

namespace binodal {
namespace {

std::string segment_name(std::uint64_t key) { return "/binodal-" + std::to_string(key); }

}  // namespace

SharedMemory::SharedMemory(Address address) : address_(address) {
  const bool makes = address.key == 0;
  if (makes) {
    std::random_device random;
    address_.key = std::uint64_t{random()} << 32U | random() | 1U;
  }
  const int flags = makes ? O_RDWR | O_CREAT | O_EXCL : O_RDWR;
  const int file = shm_open(segment_name(address_.key).c_str(), flags, S_IRUSR | S_IWUSR);
  if (file < 0) return;
  is_listed_ = makes;
  const std::size_t bytes = address_.count * sizeof(double);
  // Its room is taken now, or a full /dev/shm would end the run at a later store.
  if (!makes || posix_fallocate(file, 0, static_cast<off_t>(bytes)) == 0) {
    void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory != MAP_FAILED) data_ = static_cast<double*>(memory);
  }
  close(file);
}

SharedMemory::~SharedMemory() {
  close_to_others();
  if (data_ != nullptr) munmap(data_, address_.count * sizeof(double));
}

void SharedMemory::close_to_others() {
  if (std::exchange(is_listed_, false)) shm_unlink(segment_name(address_.key).c_str());
}

}  // namespace binodal

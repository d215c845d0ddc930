#include "run/machine.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "base/communicator.hpp"
#include "files/csv.hpp"
#include "files/directory.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// The number after the word `key` in a file of the kernel's, or the first if there is no key.
std::optional<double> number_after(const fs::path& file, const std::string& key = {}) {
  std::ifstream words(file);
  std::string word;
  while (word != key && words >> word) {
  }
  return words >> word ? number_in(word) : std::nullopt;
}

/// A batch scheduler or a container sets this. The file cache gives way, so use is not subtracted.
double control_group_limit() {
  double limit = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    fs::path group = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (const fs::path& part : fs::path(line.substr(std::min(line.find('/'), line.size())))) {
      group /= part.relative_path();
      const fs::path file = group / (unified ? "memory.max" : "memory.limit_in_bytes");
      limit = std::min(limit, number_after(file).value_or(kUnlimited));
    }
  }
  return limit;
}

double address_space_left() {
  rlimit limit = {};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimited;
  const double used = 1024 * number_after("/proc/self/status", "VmSize:").value_or(0);
  return static_cast<double>(limit.rlim_cur) - used;
}

}  // namespace

double memory_available(MPI_Comm comm) {
  const double free = 1024 * number_after("/proc/meminfo", "MemAvailable:").value_or(kUnlimited);
  MPI_Comm node = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  const int sharers = size_of(Communicator(node));
  return std::min(std::min(free, control_group_limit()) / sharers, address_space_left());
}

double disk_available(const fs::path& path) {
  std::error_code unknown;
  const fs::space_info space = fs::space(existing_part(path), unknown);
  return unknown ? kUnlimited : static_cast<double>(space.available);
}

}  // namespace binodal

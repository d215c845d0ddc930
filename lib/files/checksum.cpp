#include "files/checksum.hpp"

#include <fcntl.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <cstdio>

#include "files/disk.hpp"

namespace binodal {
namespace {

constexpr std::int64_t kLineLength = 16;
constexpr std::int64_t kPiece = 1 << 20;

/// The line "\ncrc32 XXXXXXXX\n" for all of a file but its last `spared` bytes.
std::string checksum_line(const std::filesystem::path& path, std::int64_t spared, MPI_Comm comm) {
  std::uint64_t checksum = 0;
  collectively(comm, [&] {
    const Descriptor file(path, O_RDONLY);
    const std::int64_t size = std::max<std::int64_t>(file.size() - spared, 0);
    const std::int64_t stride = kPiece * size_of(comm);
    for (std::int64_t start = kPiece * rank_in(comm); start < size; start += stride) {
      const std::string piece = file.read(start, std::min(kPiece, size - start));
      const uLong own = crc32_z(0, reinterpret_cast<const Bytef*>(piece.data()), piece.size());
      // A CRC is linear: the whole is the XOR of its pieces', each shifted by the bytes after it.
      checksum ^= crc32_combine(own, 0, size - start - std::ssize(piece));
    }
  });
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &checksum, 1, MPI_UINT64_T, MPI_BXOR, comm));
  std::array<char, kLineLength + 1> line = {};
  static_cast<void>(
      std::snprintf(line.data(), line.size(), "\ncrc32 %08x\n", static_cast<unsigned>(checksum)));
  return line.data();
}

}  // namespace

void append_checksum(const std::filesystem::path& path, MPI_Comm comm) {
  const std::string line = checksum_line(path, 0, comm);
  on_first_rank(comm, [&] {
    const Descriptor file(path, O_WRONLY);
    file.append(line);
    file.sync();
  });
}

bool checksum_holds(const std::filesystem::path& path, MPI_Comm comm) {
  const std::string line = checksum_line(path, kLineLength, comm);
  return ask_first_rank(comm, [&] {
    const Descriptor file(path, O_RDONLY);
    return file.size() > kLineLength && file.read(file.size() - kLineLength, kLineLength) == line;
  });
}

}  // namespace binodal

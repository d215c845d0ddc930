#include "files/disk.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <array>
#include <binodal/error.hpp>
#include <cerrno>
#include <system_error>

namespace binodal {

namespace fs = std::filesystem;

namespace {

/// False also where the file system does not tell its size.
bool lacks_room(int descriptor, std::uint64_t bytes) {
  struct statvfs disk = {};
  return ::fstatvfs(descriptor, &disk) == 0 && disk.f_blocks > 0 &&
         disk.f_bavail * disk.f_frsize < bytes;
}

}  // namespace

Descriptor::Descriptor(fs::path path, int flags)
    : path_(std::move(path)), number_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) fail((flags & O_ACCMODE) == O_RDONLY ? "read" : "write", errno);
}

Descriptor::~Descriptor() { ::close(number_); }

void Descriptor::fail(const std::string& action, int code) const {
  throw Error("cannot " + action + " " + path_.string() + ": " +
              std::generic_category().message(code));
}

std::int64_t Descriptor::size() const {
  struct stat status = {};
  if (::fstat(number_, &status) != 0) fail("read", errno);
  return status.st_size;
}

std::string Descriptor::read(std::int64_t offset, std::int64_t count) const {
  std::string bytes(count, '\0');
  for (std::int64_t done = 0; done < count;) {
    const ssize_t got = ::pread(number_, bytes.data() + done, count - done, offset + done);
    if (got <= 0) fail("read", got == 0 ? ENODATA : errno);
    done += got;
  }
  return bytes;
}

void Descriptor::append(std::string_view bytes) const {
  const std::int64_t start = size();
  for (std::int64_t end = start; !bytes.empty();) {
    const ssize_t written = ::pwrite(number_, bytes.data(), bytes.size(), end);
    if (written < 0) {
      const int code = errno;
      truncate(start);
      fail("write", code);
    }
    bytes.remove_prefix(written);
    end += written;
  }
}

// Not posix_fallocate: where a file system cannot reserve, as NFS before 4.2, that writes zeros,
// which may reach the server after the data of other nodes.
void Descriptor::reserve(std::int64_t offset, std::int64_t count) const {
  int code = EINTR;
  while (code == EINTR) code = ::fallocate(number_, 0, offset, count) == 0 ? 0 : errno;
  const bool cannot_reserve = code == EOPNOTSUPP || code == EINVAL || code == ENOSYS;
  if (cannot_reserve) code = lacks_room(number_, count) ? ENOSPC : 0;
  if (code != 0) fail("write", code);
}

void Descriptor::truncate(std::int64_t size) const {
  if (::ftruncate(number_, size) != 0) fail("write", errno);
}

void Descriptor::sync() const {
  // EINVAL: the file system has nothing to wait for.
  if (::fsync(number_) != 0 && errno != EINVAL) fail("write", errno);
}

bool Descriptor::try_lock() const {
  return ::flock(number_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

// Teams on two nodes may write the same file together, and have the same process number.
fs::path partial_name(const fs::path& path) {
  std::array<char, 256> host{};
  static_cast<void>(::gethostname(host.data(), host.size() - 1));  // else it stays empty
  const std::size_t node = std::hash<std::string_view>()(host.data());
  return path.parent_path() / ("." + path.filename().string() + "." + std::to_string(node) +
                               ".partial" + std::to_string(::getpid()));
}

void sync_directory(const fs::path& path) { Descriptor(path, O_RDONLY | O_DIRECTORY).sync(); }

void replace_file(const fs::path& path, std::string_view content, Durability durability) {
  const fs::path partial = partial_name(path);
  try {
    const Descriptor file(partial, O_WRONLY | O_CREAT | O_TRUNC);
    file.append(content);
    if (durability == Durability::kPowerCut) file.sync();
    fs::rename(partial, path);
  } catch (const std::exception&) {
    std::error_code ignored;
    fs::remove(partial, ignored);
    throw;
  }
}

std::string read_file(const fs::path& path) {
  const Descriptor file(path, O_RDONLY);
  return file.read(0, file.size());
}

void on_first_rank(MPI_Comm comm, const std::function<void()>& work) {
  collectively(comm, [&] {
    if (rank_in(comm) == 0) work();
  });
}

std::string from_first_rank(MPI_Comm comm, const std::function<std::string()>& work) {
  std::string text;
  on_first_rank(comm, [&] { text = work(); });
  int size = static_cast<int>(text.size());
  check_mpi(MPI_Bcast(&size, 1, MPI_INT, 0, comm));
  text.resize(size);
  check_mpi(MPI_Bcast(text.data(), size, MPI_CHAR, 0, comm));
  return text;
}

bool ask_first_rank(MPI_Comm comm, const std::function<bool()>& question) {
  return !from_first_rank(comm, [&] { return question() ? "yes" : ""; }).empty();
}

}  // namespace binodal

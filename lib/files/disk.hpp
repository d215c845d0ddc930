// Plain files, written so that a kill or a full disk leaves the old content or the new.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "base/communicator.hpp"

namespace binodal {

/// An open file. Failures throw an Error that names the file and the system's reason.
class Descriptor {
 public:
  /// `flags` are those of open(2).
  Descriptor(std::filesystem::path path, int flags);
  ~Descriptor();
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] std::int64_t size() const;
  [[nodiscard]] std::string read(std::int64_t offset, std::int64_t count) const;
  /// Adds all of `bytes` to the end, or none of them.
  void append(std::string_view bytes) const;
  /// Takes disk space for a range, so that writing to it cannot fail for lack of any. Where the
  /// file system cannot do that, it only checks that the space is free now. It writes nothing.
  void reserve(std::int64_t offset, std::int64_t count) const;
  void truncate(std::int64_t size) const;
  /// Waits for the disk.
  void sync() const;
  /// Takes a lock that ends with this descriptor or its process. False if another holds it; true
  /// also where the file system has no locks.
  [[nodiscard]] bool try_lock() const;

 private:
  [[noreturn]] void fail(const std::string& action, int code) const;

  std::filesystem::path path_;
  int number_;
};

/// The name of a file while it is being written.
std::filesystem::path partial_name(const std::filesystem::path& path);
/// Waits until the disk holds the names in a directory.
void sync_directory(const std::filesystem::path& path);

/// What a file must survive. Waiting for the disk is wasted on one that a resume writes anew.
enum class Durability { kKill, kPowerCut };
void replace_file(const std::filesystem::path& path, std::string_view content,
                  Durability durability = Durability::kKill);
std::string read_file(const std::filesystem::path& path);

/// Runs `work` on rank 0; every rank gets its error.
void on_first_rank(MPI_Comm comm, const std::function<void()>& work);
/// As on_first_rank(), and every rank gets the result.
std::string from_first_rank(MPI_Comm comm, const std::function<std::string()>& work);
bool ask_first_rank(MPI_Comm comm, const std::function<bool()>& question);

}  // namespace binodal

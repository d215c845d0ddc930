// The newest two checkpoints of a run. At every moment at least one of them is whole.
#pragma once

#include <binodal/data_file.hpp>
#include <functional>
#include <optional>

namespace binodal {

/// Every call is collective.
class Checkpoints {
 public:
  enum class Which { kLatest, kPrevious };

  Checkpoints(std::filesystem::path root, MPI_Comm comm) : root_(std::move(root)), comm_(comm) {}

  /// Makes what `fill` writes the latest checkpoint, and the latest the previous one.
  void write(const std::function<void(const DataFile&)>& fill) const;

  [[nodiscard]] std::filesystem::path path(Which which) const;
  [[nodiscard]] bool exists(Which which) const;
  /// None if it is missing or fails its checksum. Refuses a newer format.
  [[nodiscard]] std::optional<DataFile> open(Which which) const;
  /// Makes the previous checkpoint the latest. The latest is set aside if `damaged`, else dropped.
  void step_back(bool damaged) const;

 private:
  std::filesystem::path root_;
  MPI_Comm comm_;
};

}  // namespace binodal

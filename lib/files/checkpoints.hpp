// The newest two checkpoints of a run. At every moment at least one of them is whole.
//
// A checkpoint has the attributes step, time, dt, time_error (the rounding carried in time),
// shortened (whether the last step was cut to land on time.end), warnings, longest_dt and settings.
// Its groups are conserved/, with a layer more before each open low side; observers/NAME/, with
// each measurement's sums; and series/, with the step of each CSV file's last row. A staggered run
// adds internal_energy, per mass, and boundaries/: the exact totals of flows.csv, the first state
// beside each open side, and a hash of the solid cells. The noise has no state.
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

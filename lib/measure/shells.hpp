// Averages over shells of |k|.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "measure/modes.hpp"

namespace binodal {

/// Shell j holds the modes whose |k| is nearest to j 2π/L, with L the longest side. Empty shells
/// and k = 0 are left out.
class Shells {
 public:
  enum class Frozen { kKeep, kLeaveOut };

  /// Collective.
  Shells(const Modes& modes, Frozen frozen);
  /// An upper bound on size().
  static Index most(const Grid& grid);
  /// With what averages() takes.
  static double memory_needed(const Modes& modes);

  [[nodiscard]] std::size_t size() const { return wavenumbers_.size(); }
  [[nodiscard]] const std::vector<double>& wavenumbers() const { return wavenumbers_; }
  /// The number of modes in each.
  [[nodiscard]] const std::vector<Index>& populations() const { return populations_; }
  /// Of values by slot. Collective.
  [[nodiscard]] std::vector<double> averages(std::span<const double> values) const;

 private:
  MPI_Comm comm_;
  std::vector<double> wavenumbers_;
  std::vector<Index> populations_;
  std::vector<std::int32_t> shell_;   // by slot
  std::vector<std::uint8_t> weight_;  // by slot; zero for one that is left out
};

}  // namespace binodal

// What has come into the fluid through each surface since the run began.
#pragma once

#include <binodal/exact_sum.hpp>

#include "grid/surfaces.hpp"

namespace binodal {

/// The sums are exact, so they depend neither on the ranks nor on resuming.
class Flows {
 public:
  enum Kind {
    kMass,
    kHeat,
    kEnergy,      ///< heat, work, and what the mass carries
    kOtherPhase,  ///< the area and time for which an opening has had another phase than its own
    kKinds
  };
  static constexpr int kCount = kSurfaces * kKinds;
  static constexpr int index(int surface, Kind kind) { return surface * kKinds + kind; }

  void add(int surface, Kind kind, double amount) {
    if (amount != 0) sums_[index(surface, kind)] += amount;
  }
  /// By index(), in CGS units. Collective.
  [[nodiscard]] std::vector<double> totals(MPI_Comm comm) const {
    return ExactSum::totals(sums_, comm);
  }

  /// Rows of kCount numbers that add up to the totals without rounding. Collective.
  [[nodiscard]] std::vector<double> exactly(const Grid& grid) const;
  void restore(const Grid& grid, std::span<const double> exactly);

 private:
  std::array<ExactSum, kCount> sums_;
};

}  // namespace binodal

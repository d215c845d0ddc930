// Sums and extremes over the ranks. Every rank gets the result.
#pragma once

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <cmath>
#include <span>

namespace binodal {

inline void all_reduce(std::span<double> values, MPI_Op operation, MPI_Comm comm) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                          operation, comm));
}

inline double all_reduced(double value, MPI_Op operation, MPI_Comm comm) {
  all_reduce({&value, 1}, operation, comm);
  return value;
}

/// Of the values that have been added; low is above high if there are none.
struct MinMax {
  double low = INFINITY;
  double high = -INFINITY;

  void add(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  [[nodiscard]] MinMax over_ranks(MPI_Comm comm) const {
    std::array most = {-low, high};
    all_reduce(most, MPI_MAX, comm);
    return {-most[0], most[1]};
  }
};

}  // namespace binodal

// The mean and the spread of files that several runs have written.
#pragma once

#include <mpi.h>

#include <cmath>
#include <filesystem>
#include <vector>

namespace binodal {

/// A running mean and variance, by Welford's method.
struct Moments {
  double count = 0;
  double mean = 0;
  double squares = 0;  ///< Σ (x − mean)²

  void add(double value) {
    const double departure = value - mean;
    mean += departure / ++count;
    squares += departure * (value - mean);
  }
  /// The sample standard deviation.
  [[nodiscard]] double spread() const { return count > 1 ? std::sqrt(squares / (count - 1)) : NAN; }
};

/// HDF5 files: each dataset that has the same shape in all. The ranks share the work.
void average_data(const std::vector<std::filesystem::path>& files,
                  const std::filesystem::path& result, MPI_Comm comm);

}  // namespace binodal

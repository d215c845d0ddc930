// Where the two faces of a liquid slab lie.
#pragma once

#include <binodal/grid.hpp>
#include <span>
#include <vector>

#include "base/communicator.hpp"

namespace binodal {

/// Finds a face's height in each column of cells along `axis`. All calls are collective.
class HeightFinder {
 public:
  HeightFinder(const Grid& grid, int axis);

  /// The grid without `axis`. Of the ranks that share columns only the lowest has them as its own,
  /// so its Grid::local may be empty.
  static Grid surface_of(const Grid& grid, int axis);

  /// The first point, coming from the vapour, at which the interpolated density reaches
  /// `threshold`: one for each column that crosses this rank, and undefined where there is none.
  /// `profile` holds the layer means of `density`. The low face has the liquid above it.
  [[nodiscard]] std::vector<double> heights(Side face, const double* density,
                                            std::span<const double> profile,
                                            double threshold) const;

 private:
  [[nodiscard]] Index vapour_layer(Side face, std::span<const double> profile,
                                   double threshold) const;

  const Grid& grid_;
  int axis_;
  Box footprint_;         // Grid::local, one cell thick
  Communicator sharers_;  // the ranks that have the same columns
};

}  // namespace binodal

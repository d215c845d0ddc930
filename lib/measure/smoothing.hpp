// Gaussian smoothing of a field, which sees every wall and solid as a mirror.
#pragma once

#include <span>

#include "grid/neighbours.hpp"

namespace binodal {

/// Steps of diffusion, an axis at a time. Collective, with the same bits on any rank count.
class Smoothing {
 public:
  /// `width` is the Gaussian's standard deviation.
  Smoothing(const Grid& grid, double width);

  /// The values are over Grid::local, and NaN in solid cells.
  void apply(std::span<double> values);

 private:
  void diffuse(std::span<double> values, int axis, double weight);

  const Grid& grid_;
  double width_;
  Neighbours neighbours_;
  std::array<std::vector<double>, 2> ends_;  ///< the layers beyond this rank's low and high sides
  std::vector<double> padded_;
};

}  // namespace binodal

#include "measure/smoothing.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

namespace binodal {

Smoothing::Smoothing(const Grid& grid, double width)
    : grid_(grid), width_(width), neighbours_(neighbours_of(grid)) {}

// A step adds 2 × weight cells² of variance, and is monotone in k up to a weight of 1/4.
void Smoothing::apply(std::span<double> values) {
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (grid_.cells[axis] == 1) continue;
    const double variance = std::pow(std::min(width_, grid_.length[axis]) / grid_.spacing[axis], 2);
    const double steps = std::ceil(2 * variance);
    for (int step = 0; step < steps; ++step) diffuse(values, axis, variance / (2 * steps));
  }
}

// The box is a row of slabs, in each of which the layers along the axis follow one another.
void Smoothing::diffuse(std::span<double> values, int axis, double weight) {
  const Index3& size = grid_.local.size;
  const Index layer = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
  const Index slab = layer * size[axis];
  const Index slabs = grid_.local.count() / slab;
  for (const Side side : {kLow, kHigh}) {
    std::vector<double>& end = ends_[side];
    end.resize(slabs * layer);
    for (Index n = 0; n < slabs; ++n) {
      std::copy_n(&values[n * slab + (side == kLow ? slab - layer : 0)], layer, &end[n * layer]);
    }
    const int from = neighbours_[axis][side];
    if (grid_.ranks > 1) {
      check_mpi(MPI_Sendrecv_replace(end.data(), static_cast<int>(end.size()), MPI_DOUBLE,
                                     neighbours_[axis][1 - side], 0, from, 0, grid_.comm,
                                     MPI_STATUS_IGNORE));
    }
    if (from == MPI_PROC_NULL) std::ranges::fill(end, NAN);
  }

  const auto inflow = [](double difference) { return std::isnan(difference) ? 0 : difference; };
  padded_.resize(slab + 2 * layer);
  double* const old = &padded_[layer];
  for (Index n = 0; n < slabs; ++n) {
    double* const own = &values[n * slab];
    std::copy_n(&ends_[kLow][n * layer], layer, old - layer);
    std::copy_n(own, slab, old);
    std::copy_n(&ends_[kHigh][n * layer], layer, old + slab);
    for (Index i = 0; i < slab; ++i) {
      own[i] += weight * (inflow(old[i - layer] - old[i]) + inflow(old[i + layer] - old[i]));
    }
  }
}

}  // namespace binodal

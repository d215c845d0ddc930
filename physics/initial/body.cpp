#include "body.hpp"

#include <algorithm>
#include <cmath>

namespace binodal {
namespace {

/// The point of an ellipsoid that is nearest to y is x_d = a_d² y_d/(a_d² + t), where t is the root
/// above −min a² of Σ (x_d/a_d)² = 1. That sum to the power −½ is concave in t, so Newton's method
/// rises to the root from below.
double distance_from_ellipsoid(const Body& body, Vector3 y) {
  const Vector3& a = body.semi_axes;
  const double least = body.least_semi_axis();
  const auto excess = [&](int d) { return (a[d] - least) * (a[d] + least); };
  double s = 0;  // t + min a², which keeps its digits near the pole
  for (const int d : body.axes) {
    y[d] = std::max(std::abs(y[d]), 1e-12 * least);  // on a plane of symmetry the root is the pole
    s = std::max(s, a[d] * y[d] - excess(d));
  }
  for (double step = s; step > 1e-14 * s; s += step) {
    double sum = 0;
    double slope = 0;
    for (const int d : body.axes) {
      const double scaled = a[d] * y[d] / (s + excess(d));
      sum += scaled * scaled;
      slope += scaled * scaled / (s + excess(d));
    }
    step = std::max(0.0, (std::sqrt(sum) - 1) * sum / slope);
  }
  double normal = 0;  // y − x = t y/(a² + t)
  for (const int d : body.axes) normal = std::hypot(normal, y[d] / (s + excess(d)));
  return (s - least * least) * normal;
}

}  // namespace

double Body::least_semi_axis() const {
  return semi_axes[std::ranges::min(axes, {}, [&](int axis) { return semi_axes[axis]; })];
}

double Body::greatest_semi_axis() const {
  return semi_axes[std::ranges::max(axes, {}, [&](int axis) { return semi_axes[axis]; })];
}

double Body::distance(const Grid& grid, const Index3& cell, double reach) const {
  Vector3 offsets = {0, 0, 0};
  double squared = 0;
  for (const int axis : axes) {
    double offset = grid.centre(axis, cell[axis]) - centre[axis];
    if (grid.periodic[axis]) offset = std::remainder(offset, grid.length[axis]);
    squared += offset * offset;
    offsets[axis] = offset;
  }
  const double least = least_semi_axis();
  if (least == greatest_semi_axis()) return std::sqrt(squared) - least;

  double scaled = 0;
  for (const int axis : axes) scaled += std::pow(offsets[axis] / semi_axes[axis], 2);
  const double at_least = (std::sqrt(scaled) - 1) * least;
  return std::abs(at_least) > reach ? at_least : distance_from_ellipsoid(*this, offsets);
}

}  // namespace binodal

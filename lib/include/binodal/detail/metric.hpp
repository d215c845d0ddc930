// The grid's weights: the area of a face and the volume of a cell, over those of a flat grid.
//
// A metric says along which axes they vary. Where they do, it gives area(point, axis, side) for the
// faces of a point, and volume(point).
#pragma once

#include <array>
#include <binodal/grid.hpp>

namespace binodal::detail {

/// All weights are 1, and cost nothing.
struct FlatMetric {
  static constexpr bool varies_along(int /*axis*/) { return false; }
};

/// The values on a point's two faces along an axis, each times a/V. Their mean is then ⟨a q⟩/V,
/// and their difference D(a q)/V. From cells to the face between them there are no weights.
template <class Metric, int Axis, class P>
std::array<P, 2> weighted(const auto& point, P low, P high) {
  if constexpr (Metric::varies_along(Axis)) {
    if (point.is_between_cells(Axis)) return {low, high};
    const P per_volume = 1.0 / Metric::volume(point);
    return {Metric::area(point, Axis, kLow) * per_volume * low,
            Metric::area(point, Axis, kHigh) * per_volume * high};
  } else {
    return {low, high};
  }
}

}  // namespace binodal::detail

// The regions of one phase that span the box, followed from sample to sample.
//
// They are matched by size and place. A layer of solid cells and an open side count as walls. Only
// a region that spanned the box at the event's size in the first sample, such as the mother phase
// or a pool and its vapour, is exempt from being the event.
#pragma once

#include <vector>

#include "measure/regions.hpp"

namespace binodal {

/// All doubles, so that a list of them can be sent and stored as numbers.
struct Spanning {
  double radius;
  double first_radius;  ///< in the first sample; 0 for one that has come since
  double fraction;      ///< of the fluid's cells
  Vector3 centre;
  Vector3 side;  ///< −1 or 1 if it touches only the low or the high wall of that axis; else 0
};

/// Of the ball, disc or segment that has as many cells.
double equivalent_radius(const Grid& grid, Index cells);

Spanning spanning_region(const Grid& grid, const Region& region, double radius);

/// Gives each of `now` the first radius of the region that it was `before`, if it was any.
void inherit(const Grid& grid, const std::vector<Spanning>& before, std::vector<Spanning>& now);

std::vector<double> packed(const std::vector<Spanning>& regions);
std::vector<Spanning> unpacked_spanning(const std::vector<double>& numbers);

}  // namespace binodal

// What the points of a sweep have come to, from their files. Nothing here communicates.
#pragma once

#include <set>

#include "files/status.hpp"
#include "study/point.hpp"

namespace binodal {

struct PointTable {
  /// The points in `unfinished` have work left, whatever their own status says.
  PointTable(const std::vector<Point>& points, const std::vector<std::string>& names,
             const std::set<Count>& unfinished);

  std::string text;  ///< points.csv
  Status status;     ///< of the sweep
};

}  // namespace binodal

#include "run/flow_series.hpp"

#include <cmath>
#include <utility>

#include "rhs/flows.hpp"

namespace binodal {

std::optional<std::string> flows_per_depth(const Grid& grid) {
  if (grid.has_depth || !grid.staggered || !grid.is_bounded()) return std::nullopt;
  return std::string(grid.dimension == 1 ? "per cm^2 of cross-section" : "per cm of depth") +
         ", since there is no grid.depth";
}

FlowSeries::FlowSeries(const Grid& grid) : grid_(grid) {
  for (int surface = 0; grid.staggered && surface < kSurfaces; ++surface) {
    const std::string name = surface_name(surface);
    const int heat = Flows::index(surface, Flows::kHeat);
    const int energy = Flows::index(surface, Flows::kEnergy);
    if (is_open(grid, surface)) {
      totals_.push_back({name + "_mass", Flows::index(surface, Flows::kMass)});
      totals_.push_back({name + "_energy", energy});
    } else if (is_wall(grid, surface)) {
      totals_.push_back({name + "_heat", heat});
      if (surface != kSolidSurface) totals_.push_back({name + "_work", energy, heat});
    }
  }
  last_.resize(totals_.size() + 1);
}

std::vector<std::string> FlowSeries::columns() const {
  std::vector<std::string> names;
  for (const Total& total : totals_) names.insert(names.end(), {total.name, total.name + "_flow"});
  return names;
}

std::vector<double> FlowSeries::next_row(const Solver& solver) {
  const std::vector<double> sums = solver.flows().totals(grid_.comm);
  const double elapsed = solver.clock().time - std::exchange(last_.back(), solver.clock().time);
  std::vector<double> row;
  for (std::size_t n = 0; n < totals_.size(); ++n) {
    const Total& total = totals_[n];
    const double value = sums[total.index] - (total.less_index < 0 ? 0 : sums[total.less_index]);
    const double gain = value - std::exchange(last_[n], value);
    row.insert(row.end(), {value, elapsed > 0 ? gain / elapsed : NAN});
  }
  return row;
}

}  // namespace binodal

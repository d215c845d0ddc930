// flows.csv: what has come in through each wall and opening, and how fast.
#pragma once

#include <binodal/data_file.hpp>

#include "stepping/solver.hpp"

namespace binodal {

/// "per cm of depth, ...", if the run writes flows.csv and has no grid.depth.
std::optional<std::string> flows_per_depth(const Grid& grid);

class FlowSeries {
 public:
  explicit FlowSeries(const Grid& grid);

  /// After `step` and `time`; none if the grid has no such series.
  [[nodiscard]] std::vector<std::string> columns() const;
  /// The totals, each with its mean rate since the row before. Collective.
  std::vector<double> next_row(const Solver& solver);

  void save(const DataGroup& state) const { state.write("last_row", last_); }
  void restore(const DataGroup& state) { last_ = state.read("last_row"); }

 private:
  struct Total {
    std::string name;
    int index;            ///< among the Flows
    int less_index = -1;  ///< of one that it leaves out
  };

  const Grid& grid_;
  std::vector<Total> totals_;
  std::vector<double> last_;  ///< the totals, and then the time
};

}  // namespace binodal

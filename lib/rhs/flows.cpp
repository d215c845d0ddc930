#include "rhs/flows.hpp"

#include <algorithm>
#include <cmath>

namespace binodal {

std::vector<double> Flows::exactly(const Grid& grid) const {
  std::vector<double> rows;
  for (Flows rest = *this;;) {
    const std::vector<double> row = rest.totals(grid.comm);
    if (std::ranges::none_of(row, [](double value) { return std::isnormal(value); })) return rows;
    rows.insert(rows.end(), row.begin(), row.end());
    for (int n = 0; grid.rank == 0 && n < kCount; ++n) rest.sums_[n] += -row[n];
  }
}

void Flows::restore(const Grid& grid, std::span<const double> exactly) {
  sums_ = {};
  for (std::size_t n = 0; grid.rank == 0 && n < exactly.size(); ++n)
    sums_[n % kCount] += exactly[n];
}

}  // namespace binodal

#include "measure/spanning.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <tuple>

namespace binodal {
namespace {

using Numbers = std::array<double, sizeof(Spanning) / sizeof(double)>;

/// In size and place, as fractions of the box. No region leaps from a wall to the opposite one.
double difference(const Grid& grid, const Spanning& one, const Spanning& other) {
  double sum = std::abs(one.fraction - other.fraction);
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (one.side[axis] * other.side[axis] < 0) return INFINITY;
    const double apart = std::abs(one.centre[axis] - other.centre[axis]) / grid.length[axis];
    if (!std::isnan(apart)) sum += grid.periodic[axis] ? std::min(apart, 1 - apart) : apart;
  }
  return sum;
}

}  // namespace

double equivalent_radius(const Grid& grid, Index cells) {
  auto extent = static_cast<double>(cells);
  for (int axis = 0; axis < grid.dimension; ++axis) extent *= grid.spacing[axis];
  if (grid.dimension == 1) return extent / 2;
  return grid.dimension == 2 ? std::sqrt(extent / std::numbers::pi)
                             : std::cbrt(0.75 * extent / std::numbers::pi);
}

Spanning spanning_region(const Grid& grid, const Region& region, double radius) {
  const double fraction =
      static_cast<double>(region.cells) / static_cast<double>(grid.fluid_count());
  Spanning result = {radius, 0, fraction, region.centre, {}};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const auto [low, high] = region.touches[axis];
    result.side[axis] = (high ? 1 : 0) - (low ? 1 : 0);
  }
  return result;
}

// The most alike are paired first.
void inherit(const Grid& grid, const std::vector<Spanning>& before, std::vector<Spanning>& now) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t i = 0; i < before.size(); ++i) {
    for (std::size_t j = 0; j < now.size(); ++j) {
      pairs.emplace_back(difference(grid, before[i], now[j]), i, j);
    }
  }
  std::ranges::sort(pairs);
  std::vector<bool> has_heir(before.size());
  std::vector<bool> is_heir(now.size());
  for (const auto& [unlike, i, j] : pairs) {
    if (std::isinf(unlike) || has_heir[i] || is_heir[j]) continue;
    has_heir[i] = is_heir[j] = true;
    now[j].first_radius = before[i].first_radius;
  }
}

std::vector<double> packed(const std::vector<Spanning>& regions) {
  std::vector<double> numbers;
  for (const Spanning& region : regions) {
    for (const double number : std::bit_cast<Numbers>(region)) numbers.push_back(number);
  }
  return numbers;
}

std::vector<Spanning> unpacked_spanning(const std::vector<double>& numbers) {
  std::vector<Spanning> regions;
  Numbers next{};
  for (std::size_t i = 0; i + next.size() <= numbers.size(); i += next.size()) {
    std::copy_n(&numbers[i], next.size(), next.begin());
    regions.push_back(std::bit_cast<Spanning>(next));
  }
  return regions;
}

}  // namespace binodal

#include "measure/modes.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>

namespace binodal {
namespace {

Index divided_up(Index count, Index by) { return (count + by - 1) / by; }

/// The largest factor of n that is at most √n.
Index middle_factor(Index n) {
  auto factor = static_cast<Index>(std::sqrt(static_cast<double>(n)));
  while (n % factor != 0) --factor;
  return factor;
}

}  // namespace

RankPart::RankPart(Index total, int rank, int ranks)
    : total(total),
      block(divided_up(total, ranks)),
      start(std::min(total, rank * block)),
      count(std::min(block, total - start)) {}

Modes::Modes(const Grid& grid) : grid_(grid), whole_{.size = grid.cells} {
  std::vector<Index> extents;
  std::ranges::copy_if(grid.cells, std::back_inserter(extents), [](Index n) { return n > 1; });
  folded_ = extents.size() < 2;
  layers_ = RankPart(folded_ ? middle_factor(grid.count()) : extents.back(), grid.rank, grid.ranks);
  rows_ = extents.size() == 3 ? extents[1] : 1;
  row_length_ = grid.count() / layers_.total / rows_;
  bundles_ = RankPart(divided_up(columns(), kBundle), grid.rank, grid.ranks);
}

Place Modes::place_of_cell(const Index3& cell) const {
  const Index flat = whole_.offset(cell);
  const Index layer = folded_ ? flat % layers_.total : flat / layer_cells();
  const Index in_layer = folded_ ? flat / layers_.total : flat % layer_cells();
  return {static_cast<int>(layer / layers_.block),
          layer % layers_.block * layer_cells() + in_layer};
}

bool Modes::is_kept(const Index3& mode) const {
  return whole_.offset(mode) % row_length_ < columns_in_row();
}

Place Modes::place_of_mode(const Index3& mode) const {
  const Index flat = whole_.offset(is_kept(mode) ? mode : wrapped({-mode[0], -mode[1], -mode[2]}));
  const Index in_layer = flat % layer_cells();
  const Index column = in_layer / row_length_ * columns_in_row() + in_layer % row_length_;
  const Index columns_a_rank = bundles_.block * kBundle;
  return {static_cast<int>(column / columns_a_rank),
          column % columns_a_rank * layers_.total + flat / layer_cells()};
}

Index3 Modes::wrapped(Index3 mode) const {
  for (int axis = 0; axis < 3; ++axis) {
    mode[axis] %= grid_.cells[axis];
    if (mode[axis] < 0) mode[axis] += grid_.cells[axis];
  }
  return mode;
}

Vector3 wave_vector(const Grid& grid, const Index3& mode) {
  Vector3 k{};
  for (int axis = 0; axis < 3; ++axis) {
    const Index cells = grid.cells[axis];
    const Index waves = 2 * mode[axis] > cells ? mode[axis] - cells : mode[axis];
    k[axis] = 2 * std::numbers::pi * static_cast<double>(waves) / grid.length[axis];
  }
  return k;
}

DiscreteWavenumber::DiscreteWavenumber(const Grid& grid) {
  for (int axis = 0; axis < 3; ++axis) {
    const double half_spacing = grid.spacing[axis] / 2;
    for (Index3 mode{}; mode[axis] < grid.cells[axis]; ++mode[axis]) {
      const double k = std::sin(wave_vector(grid, mode)[axis] * half_spacing) / half_spacing;
      terms_[axis].push_back(k * k);
    }
  }
}

bool is_frozen(const Grid& grid, const Index3& mode) {
  if (grid.staggered) return mode == Index3{};
  for (int axis = 0; axis < 3; ++axis) {
    if (mode[axis] != 0 && 2 * mode[axis] != grid.cells[axis]) return false;
  }
  return true;
}

}  // namespace binodal

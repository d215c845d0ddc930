#include "grid/decomposition.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <limits>

#include "grid/grid_settings.hpp"

namespace binodal {
namespace {

/// The area of the cuts, a cell. Those across x also shorten the rows, and so count for more.
double cost(const Index3& ranks, const Index3& cells) {
  constexpr Vector3 kWeights = {4, 1.01, 1};
  double sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    sum += kWeights[axis] * static_cast<double>(ranks[axis]) / static_cast<double>(cells[axis]);
  }
  return sum;
}

}  // namespace

Decomposition::Decomposition(const Grid& grid) : cells_(grid.cells) {
  std::array<std::optional<Index>, 3> asked;
  for (int axis = 0; axis < 3; ++axis)
    asked[axis] = dmda_option("processors", axis, grid.dimension);
  const auto allowed = [&](int axis, Index ranks) {
    return ranks <= cells_[axis] && asked[axis].value_or(ranks) == ranks;
  };

  double best = std::numeric_limits<double>::infinity();
  for (Index x = 1; x <= grid.ranks; ++x) {
    if (grid.ranks % x != 0 || !allowed(0, x)) continue;
    for (Index y = 1; y <= grid.ranks / x; ++y) {
      const Index3 ranks = {x, y, grid.ranks / x / y};
      if (x * y * ranks[2] != grid.ranks || !allowed(1, y) || !allowed(2, ranks[2])) continue;
      if (cost(ranks, cells_) < best) {
        best = cost(ranks, cells_);
        ranks_along_ = ranks;
      }
    }
  }
  if (ranks_along_[0] != 0) return;

  const bool constrained = asked[0] || asked[1] || asked[2];
  throw InputError("grid.cells = " + cells_text(grid, " ") + " cannot be cut into boxes for " +
                   std::to_string(grid.ranks) + " ranks" +
                   (constrained ? " as -da_processors_x, _y and _z ask" : "") +
                   ": the ranks along the axes must multiply to that, with at least a cell each");
}

Decomposition Decomposition::with_low_sides(const Grid& grid, bool walls_too) const {
  Decomposition extended = *this;
  for (int axis = 0; axis < 3; ++axis) {
    extended.first_[axis] = grid.open[axis][kLow] || (walls_too && !grid.periodic[axis]) ? -1 : 0;
  }
  return extended;
}

// The first cells % ranks boxes have one cell more.
Index Decomposition::start(int axis, Index part) const {
  if (part == 0) return first_[axis];
  const Index ranks = ranks_along_[axis];
  return part * (cells_[axis] / ranks) + std::min(part, cells_[axis] % ranks);
}

Box Decomposition::box(int rank) const {
  const Index3 part = Box{.size = ranks_along_}.cell(rank);
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.start[axis] = start(axis, part[axis]);
    box.size[axis] = start(axis, part[axis] + 1) - box.start[axis];
  }
  return box;
}

int Decomposition::owner(const Index3& cell) const {
  Index3 part = {};
  for (int axis = 0; axis < 3; ++axis) {
    const Index size = cells_[axis] / ranks_along_[axis];
    const Index longer = cells_[axis] % ranks_along_[axis];
    part[axis] = std::max(cell[axis] / (size + 1), (cell[axis] - longer) / size);
  }
  return static_cast<int>(Box{.size = ranks_along_}.offset(part));
}

Index image_index(const Grid& grid, int axis, Index index) {
  const Index cells = grid.cells[axis];
  if (index >= 0 && index < cells) return index;
  if (grid.periodic[axis]) return (index % cells + cells) % cells;
  return std::clamp<Index>(index < 0 ? -1 - index : 2 * cells - 1 - index, 0, cells - 1);
}

}  // namespace binodal

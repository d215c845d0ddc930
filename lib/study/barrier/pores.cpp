#include "study/barrier/pores.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "grid/geometry.hpp"
#include "measure/regions.hpp"
#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

/// 1 in the fluid that faces connect to a cell for which is_source(cell) holds. Each rank floods
/// its own box, and starts again from what its neighbours have reached.
template <class Test>
Values flooded_from(const Model& model, Test is_source) {
  const Grid& grid = model.grid();
  const Box& box = grid.local;
  Values reached(whole_packs(box.count()));
  Halo halo(grid, model.decomposition(), 1, 1);
  const auto for_each_neighbour = [&](const Index3& cell, auto visit) {
    for (int side = 0; side < 2 * grid.dimension; ++side) {
      Index3 next = cell;
      next[axis_of(side)] += inward(side);
      visit(next);
    }
  };
  std::vector<Index> waiting;
  do {
    waiting.clear();
    halo.exchange(reached.data());
    box.for_each([&](const Index3& cell, Index i) {
      if (grid.is_solid(i) || reached[i] > 0) return;
      bool is_reached = is_source(cell);
      for_each_neighbour(cell, [&](const Index3& next) { is_reached |= *halo.at(next).first > 0; });
      if (is_reached) waiting.push_back(i);
    });
    for (const Index i : waiting) reached[i] = 1;
    for (std::size_t n = 0; n < waiting.size(); ++n) {
      for_each_neighbour(box.cell(waiting[n]), [&](const Index3& next) {
        const Index i = box.offset(next);
        if (!box.contains(next) || grid.is_solid(i) || reached[i] > 0) return;
        reached[i] = 1;
        waiting.push_back(i);
      });
    }
  } while (Space(grid.comm).most(waiting.empty() ? 0 : 1) > 0);
  return reached;
}

bool lies_at_opening(const Grid& grid, const Index3& cell) {
  for (int side = 0; side < kSides; ++side) {
    if (is_open(grid, side) && layer_on(grid, {.size = grid.cells}, side).contains(cell)) {
      return true;
    }
  }
  return false;
}

/// The cell that holds barrier.position, if that is given and lies in the fluid.
std::optional<Index3> fluid_cell_at_position(const Model& model) {
  const Grid& grid = model.grid();
  const auto position = model.settings().find(kPosition);
  if (!position || std::ssize(*position) != grid.dimension) return std::nullopt;
  Index3 cell = {};
  for (int d = 0; d < grid.dimension; ++d) {
    const auto last = static_cast<double>(grid.cells[d] - 1);
    cell[d] = static_cast<Index>(std::clamp((*position)[d] / grid.spacing[d], 0.0, last));
  }
  const bool is_fluid = grid.local.contains(cell) && !grid.is_solid(grid.local.offset(cell));
  return Space(grid.comm).most(is_fluid ? 1 : 0) > 0 ? std::optional(cell) : std::nullopt;
}

/// `parts` are those of the fluid, which only the first rank knows.
Index3 cell_of_largest(const Model& model, const std::vector<Region>& parts) {
  const Grid& grid = model.grid();
  collectively(grid.comm, [&] {
    if (parts.size() < 2 || 2 * parts[1].cells <= parts[0].cells) return;
    model.settings().refuse(solids_setting(model.settings()),
                            "the solids cut the fluid into " + std::to_string(parts.size()) +
                                " parts, and a barrier belongs to one. The largest two have " +
                                std::to_string(parts[0].cells) + " and " +
                                std::to_string(parts[1].cells) + " cells, so give " +
                                kPosition.name() + " inside the one that you mean");
  });
  Index first = parts.empty() ? 0 : parts[0].first_cell;
  check_mpi(MPI_Bcast(&first, 1, MPI_INT64_T, 0, grid.comm));
  return Box{.size = grid.cells}.cell(first);
}

}  // namespace

ConnectedFluid connected_fluid(const Model& model) {
  const Grid& grid = model.grid();
  const Space space(grid.comm);
  ConnectedFluid found = {Values(whole_packs(grid.local.count())), grid.count(), ""};
  std::fill_n(found.mask.begin(), grid.local.count(), 1);
  if (!grid.solids) return found;

  RegionFinder finder(grid);
  const std::optional<Index3> chosen = fluid_cell_at_position(model);
  std::string kept = "the fluid that reaches an opening";
  if (grid.has_openings()) {
    found.mask = flooded_from(model, [&](const Index3& at) { return lies_at_opening(grid, at); });
    const bool is_in_pore =
        chosen && grid.local.contains(*chosen) && found.mask[grid.local.offset(*chosen)] == 0;
    if (space.most(is_in_pore ? 1 : 0) > 0) {
      model.settings().refuse(kPosition, "that is in a closed pore, which no reservoir reaches");
    }
  } else {
    const Index3 source =
        chosen ? *chosen : cell_of_largest(model, finder.find(found.mask.data(), 0.5));
    found.mask = flooded_from(model, [&](const Index3& cell) { return cell == source; });
    kept = chosen ? "the fluid around " + kPosition.name() : "the largest part of the fluid";
  }
  found.count = std::llround(space.dot(found.mask, found.mask));
  if (found.count == grid.fluid_count()) return found;

  // To the finder, what has not been reached is vapour.
  const auto own = std::ranges::count(finder.find(found.mask.data(), 0.5), false, &Region::liquid);
  const Index pores = std::llround(space.most(static_cast<double>(own)));
  const double fraction =
      1 - static_cast<double>(found.count) / static_cast<double>(grid.fluid_count());
  found.note = "the search leaves out " + std::to_string(pores) +
               (pores == 1 ? " closed pore" : " closed pores") + ", with " +
               rounded(100 * fraction, 3) + "% of the fluid's cells. The barrier is that of " +
               kept;
  return found;
}

}  // namespace binodal::barrier

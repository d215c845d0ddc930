#include "grid/solid_warnings.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>
#include <limits>

#include "base/text.hpp"

namespace binodal {
namespace {

/// The cells at which something was found. Whole numbers keep it the same on any rank count.
class CellTally {
 public:
  explicit CellTally(const Grid& grid) : grid_(grid) {}

  void add(const Index3& cell, Index weight = 1) {
    first_ = std::min(first_, Box{.size = grid_.cells}.offset(cell));
    sums_[0] += 1;
    sums_[1] += weight;
  }
  /// Collective. Returns whether there are any.
  bool gather() {
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &first_, 1, MPI_INT64_T, MPI_MIN, grid_.comm));
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, sums_.data(), 2, MPI_INT64_T, MPI_SUM, grid_.comm));
    return count() > 0;
  }

  [[nodiscard]] Index count() const { return sums_[0]; }
  [[nodiscard]] double weight() const { return static_cast<double>(sums_[1]); }
  [[nodiscard]] std::string first_place() const {
    const Vector3 centre = grid_.centre(Box{.size = grid_.cells}.cell(first_));
    std::vector<std::string> parts(grid_.dimension);
    for (int d = 0; d < grid_.dimension; ++d) {
      parts[d] = kAxisNames[d] + (" = " + rounded(centre[d]));
    }
    return joined(parts, ", ") + " cm";
  }

 private:
  const Grid& grid_;
  Index first_ = std::numeric_limits<Index>::max();
  std::array<Index, 2> sums_ = {};
};

template <class Test>
bool any_cell(const Box& box, Test test) {
  for (Index i = 0; i < box.count(); ++i) {
    if (test(box.cell(i))) return true;
  }
  return false;
}

/// Whether a cube of `side` cells that are all solid, or all not, comes within `margin` cells of
/// the box from `low` to `high`. What lies beyond a wall counts as solid.
struct ThickPart {
  bool is_solid;
  Index side;
  Index margin;

  [[nodiscard]] bool is_near(const Grid& grid, const Geometry& geometry, const Index3& low,
                             const Index3& high) const {
    Box corners;
    Box cube;
    for (int d = 0; d < grid.dimension; ++d) {
      corners.start[d] = low[d] - margin - side + 1;
      corners.size[d] = high[d] + margin + 1 - corners.start[d];
      cube.size[d] = side;
    }
    return any_cell(corners, [&](const Index3& corner) {
      cube.start = corner;
      return !any_cell(cube, [&](const Index3& cell) {
        return (geometry.at(cell).kind == Geometry::kSolid) != is_solid;
      });
    });
  }
};

/// The least number of fluid cells in a row through this one, up to 3.
int gap_width(const Grid& grid, const Geometry& geometry, const Index3& cell) {
  int least = 3;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    int width = 1;
    for (const int by : {-1, 1}) {
      for (int n = 1; n < 3 && geometry.at(stepped(cell, axis, n * by)).kind != Geometry::kSolid;
           ++n) {
        ++width;
      }
    }
    least = std::min(least, width);
  }
  return least;
}

/// The share of a line over which `height` is negative, though it is not at the ends, 0 and 1.
template <class Height>
double share_below_zero(Height height, double at_start, double at_end) {
  const std::array samples = {at_start, height(0.25), height(0.5), height(0.75), at_end};
  const auto [lowest, highest] = std::ranges::minmax_element(samples);
  if (!(2 * *lowest < *highest)) return 0;  // too even to reach zero between the samples

  // Closes in on the minimum, until that is negative.
  double inside = static_cast<double>(lowest - samples.begin()) / 4;
  double least = *lowest;
  for (int parts = 8; parts <= 256 && least >= 0; parts *= 2) {
    for (const double place : {inside - 1.0 / parts, inside + 1.0 / parts}) {
      const double value = place > 0 && place < 1 ? height(place) : least;
      if (value < least) std::tie(least, inside) = std::pair(value, place);
    }
  }
  if (least >= 0) return 0;
  const auto crossing_towards = [&](double outside) {
    double within = inside;
    for (int halving = 0; halving < 12; ++halving) {
      const double middle = (within + outside) / 2;
      (height(middle) < 0 ? within : outside) = middle;
    }
    return within;
  };
  return crossing_towards(1) - crossing_towards(0);
}

/// A `share` of the way from one cell's centre to the next one's, round a periodic edge.
Vector3 point_between(const Grid& grid, const Index3& cell, const Index3& next, double share) {
  Vector3 position = grid.centre(cell);
  for (int d = 0; d < grid.dimension; ++d) {
    position[d] += share * static_cast<double>(next[d] - cell[d]) * grid.spacing[d];
    if (position[d] > grid.length[d]) position[d] -= grid.length[d];
  }
  return position;
}

Index3 diagonal_neighbour(const Grid& grid, Index3 cell) {
  for (int d = 0; d < grid.dimension; ++d) ++cell[d];
  return cell;
}

/// Within a cell of a surface, a distance changes by more than half towards some neighbour, and a
/// formula that jumps shows it on the diagonal. This spares most cells the search along each axis.
bool is_far_from_surfaces(const Grid& grid, const SolidSurface& surface, const Formula& formula,
                          const Index3& cell) {
  const double own = surface.level(cell);
  const auto is_alike = [&](double level) { return std::abs(level - own) < std::abs(own) / 2; };
  for (int axis = 0; axis < grid.dimension; ++axis) {
    for (const int by : {-1, 1}) {
      if (!is_alike(surface.level(stepped(cell, axis, by)))) return false;
    }
  }
  return std::ranges::all_of(std::array{0.25, 0.5, 0.75}, [&](double share) {
    return is_alike(formula(point_between(grid, cell, diagonal_neighbour(grid, cell), share)));
  });
}

/// The thickness of the solid between two fluid cells' centres, or of the fluid between two solid
/// ones, unless it belongs to a thick part.
double lost_between(const Grid& grid, const Geometry& geometry, const SolidSurface& surface,
                    const Formula& formula, const Index3& cell, const Index3& next) {
  const Geometry::Kind kind = geometry.at(cell).kind;
  if (geometry.at(next).kind != kind) return 0;
  for (int d = 0; d < grid.dimension; ++d) {
    if (next[d] == grid.cells[d] && !grid.periodic[d]) return 0;
  }
  const bool in_fluid = kind == Geometry::kFluid;
  Vector3 step = {};
  for (int d = 0; d < 3; ++d) step[d] = static_cast<double>(next[d] - cell[d]) * grid.spacing[d];
  const auto height = [&](double share) {
    return (in_fluid ? 1 : -1) * formula(point_between(grid, cell, next, share));
  };
  const double share =
      share_below_zero(height, std::abs(surface.level(cell)), std::abs(surface.level(next)));
  constexpr double kSeam = 0.005;  // as between two solids that touch
  const ThickPart body = {.is_solid = in_fluid, .side = 2, .margin = 1};
  if (share < kSeam || body.is_near(grid, geometry, cell, next)) return 0;
  return share * std::hypot(step[0], step[1], step[2]);
}

}  // namespace

void warn_of_narrow_gaps(const ModuleContext& context, const Geometry& geometry) {
  const Grid& grid = context.grid;
  const Solids& solids = *geometry.solids();
  if (solids.count == 0) return;
  const ThickPart open_fluid = {.is_solid = false, .side = 3, .margin = 2};
  CellTally narrow(grid);
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (solids.level[i] < 0 || gap_width(grid, geometry, cell) == 3) return;
    if (!open_fluid.is_near(grid, geometry, cell, cell)) narrow.add(cell);
  });
  if (!narrow.gather()) return;
  const double share =
      static_cast<double>(narrow.count()) / static_cast<double>(grid.count() - solids.count);
  // Between no-slip walls n cells apart, the scheme's flux is 1 + 2/n² times Poiseuille's.
  context.settings.warn(solids_setting(context.settings),
                        "gaps under 3 cells wide hold " + rounded(100 * share, 3) +
                            "% of the fluid, as at " + narrow.first_place() +
                            ". A viscous flow is 3 times too fast in a gap of one cell, and 1.5 "
                            "times in one of two. Use finer cells if the fluid flows there");
}

void warn_of_lost_sheets(const ModuleContext& context, const Geometry& geometry,
                         const SolidSurface& surface, const Formula& formula) {
  const Grid& grid = context.grid;
  const double unit = 1e-6 * grid.spacing[0];
  CellTally plates(grid);
  CellTally slits(grid);
  collectively(grid.comm, [&] {
    grid.local.for_each([&](const Index3& cell, Index /*offset*/) {
      if (is_far_from_surfaces(grid, surface, formula, cell)) return;
      double thickness = INFINITY;
      const auto look_towards = [&](const Index3& next) {
        const double lost = lost_between(grid, geometry, surface, formula, cell, next);
        if (lost > 0) thickness = std::min(thickness, lost);
      };
      for (int axis = 0; axis < grid.dimension; ++axis) look_towards(stepped(cell, axis, 1));
      if (grid.dimension > 1) look_towards(diagonal_neighbour(grid, cell));
      if (std::isinf(thickness)) return;
      (geometry.at(cell).kind == Geometry::kFluid ? plates : slits)
          .add(cell, std::llround(thickness / unit));
    });
  });
  const auto report = [&](CellTally& lost, const std::string& what, const std::string& effect) {
    if (!lost.gather()) return;
    const double thickness = unit * lost.weight() / static_cast<double>(lost.count());
    context.settings.warn(solids_setting(context.settings),
                          what + " about " + rounded(thickness, 2) +
                              " cm across lies between the cells' centres, so it is lost and " +
                              effect + ", beside " + std::to_string(lost.count()) +
                              (lost.count() == 1 ? " cell" : " cells") + " from " +
                              lost.first_place() + ". Use smaller cells than that, or widen it");
  };
  report(plates, "a solid", "the fluid passes through it");
  report(slits, "a gap", "closed to the fluid");
}

void warn_of_cut_at_edge(const ModuleContext& context, const SolidSurface& surface,
                         const std::optional<Formula>& formula, int axis) {
  const Grid& grid = context.grid;
  // The level that a cell would have beyond the edge, if the box went on there.
  const auto beyond = [&](Index3 cell, int by) {
    if (!formula) return 2 * surface.level(cell) - surface.level(stepped(cell, axis, -by));
    cell[axis] = by > 0 ? grid.cells[axis] : -1;
    return (*formula)(grid.centre(cell));
  };
  constexpr double kParts = 1 << 20;  // of a face, in which areas are summed
  CellTally all(grid);
  CellTally cut(grid);
  std::vector<Index> abrupt_inside(grid.cells[axis]);  // faces that only look cut, by layer
  collectively(grid.comm, [&] {
    for_each_solid_face(grid, surface, [&](const SolidFace& face) {
      const Index3 low = face.outward > 0 ? face.solid : face.fluid();
      const double area = kParts * grid.spacing[axis] / grid.spacing[face.axis];
      const bool is_at_edge = low[axis] + 1 == grid.cells[axis];
      const bool is_abrupt = face.axis == axis && (is_at_edge || !formula) &&
                             beyond(face.solid, face.outward) < 0 &&
                             beyond(face.fluid(), -face.outward) >= 0;
      const bool is_cut = is_abrupt && is_at_edge;
      if (is_abrupt && !is_at_edge) ++abrupt_inside[low[axis]];
      all.add(low, std::llround(area * (is_cut ? 1 : surface.true_area(face))));
      if (is_cut) cut.add(low, std::llround(area));
    });
  });
  all.gather();
  if (!cut.gather()) return;
  Index* by_layer = abrupt_inside.data();
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, by_layer, static_cast<int>(grid.cells[axis]), MPI_INT64_T,
                          MPI_SUM, grid.comm));
  // A rough file has some in every layer, so its edge must stand out.
  if (!formula && cut.count() <= 2 * std::ranges::max(abrupt_inside) + 1) return;
  const std::string name = kAxisNames[axis];
  context.settings.warn(solids_setting(context.settings),
                        "it is not periodic along " + name +
                            ", so the box's edge cuts the solid, as at " + cut.first_place() +
                            ". The cut is a flat wall, and " +
                            rounded(100 * cut.weight() / all.weight(), 2) +
                            "% of the solid's surface. Make the solid go on at the other end, or "
                            "give boundary." +
                            name);
}

}  // namespace binodal

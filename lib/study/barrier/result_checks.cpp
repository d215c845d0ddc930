#include "study/barrier/result_checks.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "study/barrier/report.hpp"

namespace binodal::barrier {
namespace {

/// Of a nucleus's depth. Where it has less at the end of the box, its barrier is within about 1%.
constexpr double kFaint = 0.1;

void check_box(const Findings& found, const Climb& saddle, Warnings& warnings) {
  const Grid& grid = found.landscape->grid();
  const Metastable& metastable = *found.metastable;
  if ((metastable.touched(saddle.state.density, kFaint) & openings_of(grid)) != 0) {
    warnings["nucleus_at_opening"] =
        "the critical nucleus reaches an opening, which acts on it as a neutral wall, so the "
        "barrier is too low. Enlarge the box";
  }
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (!grid.periodic[axis] || grid.cells[axis] == 1) continue;
    if (metastable.spread_along(saddle.state.density, axis) < kFaint) continue;
    warnings["nucleus_spans_box"] = std::string("the critical nucleus meets its own image along ") +
                                    kAxisNames[axis] +
                                    ", so the barrier belongs to this box and not to a large one";
  }
  if (saddle.holding > 1e-3) {
    warnings["held_nucleus"] =
        "the nucleus would slide to a surface that it must keep off, and is fixed in its place. So "
        "saddle.h5 is not quite at rest: its residual is " +
        rounded(saddle.holding, 2);
  }
}

void check_path(const Findings& found, const Path& path, Warnings& warnings) {
  const Conditions& conditions = found.landscape->conditions();
  const auto text = [&](double energy) {
    return thermal_text(conditions, energy * found.landscape->grid().cell_volume());
  };
  if (const int unstable = count_unstable(path.saddle.modes); unstable != 1) {
    warnings["unstable_directions"] = "the saddle has " + std::to_string(unstable) +
                                      " unstable directions besides translations, and not one, so "
                                      "there may be a lower pass";
  }
  if (!std::ranges::all_of(path.saddle.modes, &Mode::has_converged)) {
    warnings["modes_not_converged"] =
        "the saddle's modes have not converged, so it may have more unstable directions than were "
        "counted. Raise barrier.max_iterations";
  }
  const auto saddles = std::ranges::count(path.images, Image::kSaddle, &Image::kind);
  if (saddles > 1) {
    warnings["several_saddles"] =
        "the nucleus halts on its way, as a pit, a patch or the grid can make it. The path has " +
        std::to_string(saddles) + " saddles, and the barrier is its greatest rise: from " +
        text(path.images[path.foot].energy) + " to " + text(path.images[path.top].energy);
  }
  if (!path.is_whole) {
    warnings["broken_path"] =
        "the path could not be followed all the way from the metastable state to the new phase, "
        "and the part that is missing may hold a higher saddle";
  }
}

}  // namespace

Warnings check_result(const Findings& found) {
  Warnings warnings;
  if (!found.path) return warnings;
  check_box(found, found.path->saddle.climb, warnings);
  check_path(found, *found.path, warnings);
  return warnings;
}

}  // namespace binodal::barrier

#include "run/wall_angles.hpp"

#include <algorithm>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "base/text.hpp"
#include "grid/walls.hpp"

namespace binodal {
namespace {

constexpr double kLargeDrift = 4;  // degrees
constexpr double kMargin = 0.05;   // of T_c − T; it moves an angle of 60 degrees by 2.5

/// The cells along a wall: one layer, or as many as it takes to average the noise away. For the
/// solids, the whole box.
Box cells_along(const Model& model, const Survey& state, int surface) {
  if (surface == kSolidSurface) return {.size = model.grid().cells};
  const int axis = axis_of(surface);
  const Grid& grid = model.grid();
  const double critical = model.fluid().eos->critical_point().value_or(CriticalPoint{}).temperature;
  const double excess = temperature_margin(model, state, grid.count() / grid.cells[axis]) /
                        (kMargin * (critical - state.temperature_mean));
  Box box = {.size = grid.cells};
  if (excess * excess < static_cast<double>(grid.cells[axis])) {
    box.size[axis] = 1 + static_cast<Index>(excess * excess);
  }
  if (end_of(surface) == kHigh) box.start[axis] = grid.cells[axis] - box.size[axis];
  return box;
}

double mean_in(const Box& box, const Grid& grid, const double* field) {
  Box mine;
  for (int axis = 0; axis < 3; ++axis) {
    mine.start[axis] = std::max(box.start[axis], grid.local.start[axis]);
    mine.size[axis] =
        std::min(box.start[axis] + box.size[axis], grid.local.start[axis] + grid.local.size[axis]) -
        mine.start[axis];
  }
  std::array<ExactSum, 2> sums;
  mine.for_each([&](const Index3& cell, Index /*offset*/) {
    const Index i = grid.local.offset(cell);
    if (grid.is_solid(i)) return;
    sums[0] += field[i];
    sums[1] += 1;
  });
  const std::vector<double> total = ExactSum::totals(sums, grid.comm);
  return total[0] / total[1];
}

}  // namespace

std::optional<std::string> drifted_angle(const Model& model, const Survey& state,
                                         const double* temperature) {
  const Grid& grid = model.grid();
  const double critical = model.fluid().eos->critical_point().value_or(CriticalPoint{}).density;
  if (state.density_min > critical || state.density_max < critical)
    return std::nullopt;  // one phase
  for (int surface = 0; surface < kSurfaces; ++surface) {
    const WallDensity* wall = model.wall_rules().density(surface);
    if (wall == nullptr || wall_of(grid, surface).temperature) continue;
    const Box cells = cells_along(model, state, surface);
    const double mean = mean_in(cells, grid, temperature);
    if (std::isnan(mean)) continue;  // solids cover that wall
    const auto angles = wall->contact_angle(mean);
    if (!angles || std::abs(angles->actual - angles->asked) < kLargeDrift) continue;
    // It counts only if no temperature within the noise gives nearly the right angle.
    const double margin = temperature_margin(model, state, cells.count());
    const auto agrees = [&](double at) {
      const double drift = wall->contact_angle(at).value_or(*angles).actual - angles->asked;
      return drift * std::copysign(1.0, angles->actual - angles->asked) >= kLargeDrift;
    };
    if (!agrees(mean - margin) || !agrees(mean + margin)) continue;
    const std::string name = surface_name(surface);
    const std::string from_to =
        rounded(angles->asked) + " to about " + rounded(std::round(angles->actual)) + " degrees";
    std::string text = "the contact angle on the wall " + name + " has moved";
    if (deciding_setting(model.settings(), "wall", surface,
                         {"contact_angle", "contact_angle_formula"})
            .ends_with("_formula")) {
      text += " from its formula, as a uniform angle would have";
    }
    return text + " from " + from_to + ", since the fluid there is at " + rounded(mean, 5) +
           " K. To keep it, set wall." + name + ".temperature" +
           (model.wall_rules().heating(surface).kind == Heating::kAdiabatic
                ? ""
                : " in place of that wall's heating");
  }
  return std::nullopt;
}

}  // namespace binodal

#include "diagnostics/contact_angle_drift.hpp"

#include <algorithm>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "base/text.hpp"
#include "grid/geometry.hpp"
#include "grid/walls.hpp"

namespace binodal {
namespace {

constexpr double kLargeDrift = 4;  // degrees
constexpr double kMargin = 0.05;   // of T_c − T; it moves an angle of 60 degrees by 2.5

/// The cells along a wall: one layer, or as many as it takes to average the noise away.
Box cells_along(const Model& model, const StateSummary& state, int surface) {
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

bool touches_solid(const Model& model, const Index3& cell) {
  for (int side = 0; side < 2 * model.grid().dimension; ++side) {
    Index3 next = cell;
    next[axis_of(side)] += inward(side);
    if (model.geometry().at(next).surface == kSolidSurface) return true;
  }
  return false;
}

/// The mean temperature of the fluid beside a surface, and the number of its cells.
std::pair<double, Index> temperature_beside(const Model& model, const StateSummary& state,
                                            int surface, const double* temperature) {
  const Grid& grid = model.grid();
  const Box box = surface == kSolidSurface ? grid.local : cells_along(model, state, surface);
  std::array<ExactSum, 2> sums;
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i) || !box.contains(cell)) return;
    if (surface == kSolidSurface && !touches_solid(model, cell)) return;
    sums[0] += temperature[i];
    sums[1] += 1;
  });
  const std::vector<double> total = ExactSum::totals(sums, grid.comm);
  return {total[0] / total[1], std::llround(total[1])};
}

}  // namespace

std::optional<AngleDrift> drifted_angle(const Model& model, const StateSummary& state,
                                        const double* temperature) {
  const Grid& grid = model.grid();
  const double critical = model.fluid().eos->critical_point().value_or(CriticalPoint{}).density;
  if (state.density_min > critical || state.density_max < critical)
    return std::nullopt;  // one phase
  std::optional<AngleDrift> greatest;
  for (int surface = 0; surface < kSurfaces; ++surface) {
    const WallDensity* wall = model.wall_rules().density(surface);
    if (wall == nullptr || wall_of(grid, surface).temperature ||
        model.wall_rules().energy_follows(surface))
      continue;
    const auto [mean, cells] = temperature_beside(model, state, surface, temperature);
    if (cells == 0) continue;
    const auto angles = wall->angles_at(mean);
    if (!angles || std::abs(angles->actual - angles->asked) < kLargeDrift) continue;
    // It counts only if no temperature within the noise gives nearly the right angle.
    const double margin = temperature_margin(model, state, cells);
    const auto agrees = [&](double at) {
      const double drift = wall->angles_at(at).value_or(*angles).actual - angles->asked;
      return drift * std::copysign(1.0, angles->actual - angles->asked) >= kLargeDrift;
    };
    if (!agrees(mean - margin) || !agrees(mean + margin)) continue;
    const double degrees = std::abs(angles->actual - angles->asked);
    if (greatest && greatest->degrees >= degrees) continue;
    const std::string name = surface_name(surface);
    const std::string from_to =
        rounded(angles->asked) + " to about " + rounded(std::round(angles->actual)) + " degrees";
    std::string text = "the contact angle on the wall " + name + " has moved";
    if (deciding_setting(model.settings(), "wall", surface,
                         {"contact_angle", "contact_angle_formula"})
            .ends_with("_formula")) {
      text += " from its formula, as a uniform angle would have";
    }
    text += " from " + from_to + ", since the fluid there is at " + rounded(mean, 5) +
            " K. To keep it, give wall." + name + ".temperature, or a temperature_formula of t";
    if (model.wall_rules().heating(surface).kind != Heating::kAdiabatic) {
      text += ", in place of " + model.wall_rules().heating(surface).setting;
    }
    greatest = {degrees, text};
  }
  return greatest;
}

}  // namespace binodal

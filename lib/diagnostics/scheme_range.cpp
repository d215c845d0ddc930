#include "diagnostics/scheme_range.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "diagnostics/interface_foot.hpp"
#include "fluid/kappa_law.hpp"
#include "fluid/transport.hpp"
#include "grid/geometry.hpp"

namespace binodal {
namespace {

constexpr double kFewCells = 2;       // from 10% to 90% of the jump, at the start
constexpr double kTooFewCells = 1.8;  // later, so that a run which starts near the limit may wander
constexpr double kGoodSpacing = 0.7;  // in widths, as all spacings here
constexpr double kFreeSpacing = 0.5;  // below it, no interface sticks to the grid
// Factors on the staggered scheme's largest spacing, at the start and later.
constexpr double kRounding = 1.01;
constexpr double kWandering = 1.12;
constexpr double kSmoothSpacing = 0.18;  // below it, none sticks to the steps of a solid
constexpr double kLargeVapourError = 0.02;
constexpr double kDrainingVapourError = 0.1;
constexpr double kLargeAnisotropy = 0.1;
constexpr double kLargeAnisotropyLater = 0.125;
constexpr double kLargeHeating = 0.02;  // of T_c − T

/// The interfaces as the grid sees them.
struct Resolution {
  Resolution(const Model& model, const Interfaces& interfaces)
      : staggered(model.grid().staggered),
        fluid(model.fluid()),
        phases(interfaces.phases),
        width(interface_width(*fluid.eos, phases, fluid.kappa_curve())),
        ratio(phases.liquid_density / phases.vapour_density) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!interfaces.cross[axis]) continue;
      coarsest = std::max(coarsest, model.grid().spacing[axis] / width);
      finest = std::min(finest, model.grid().spacing[axis] / width);
    }
  }

  [[nodiscard]] double cells() const {
    return interface_thickness(*fluid.eos, phases, fluid.kappa_curve()) / (coarsest * width);
  }
  /// The fraction of its density that the vapour lacks, over (Δx/w)².
  [[nodiscard]] double vapour_error() const { return 0.02 * std::max(ratio - 15, 0.0); }
  [[nodiscard]] double spacing_for(double error) const { return std::sqrt(error / vapour_error()); }
  [[nodiscard]] double staggered_spacing() const {
    return largest_staggered_spacing(*fluid.eos, phases, fluid.kappa_curve());
  }
  [[nodiscard]] double safe_spacing() const {
    if (staggered) return staggered_spacing();
    return std::min(spacing_for(kDrainingVapourError), kGoodSpacing);
  }
  [[nodiscard]] double anisotropy() const { return coarsest * coarsest - finest * finest; }

  /// Below this speed, an isothermal interface lags its flow by a tenth or more.
  [[nodiscard]] double pinning_speed() const {
    const double tension = surface_tension(*fluid.eos, phases, fluid.kappa_curve());
    const double excess = std::max(coarsest / kFreeSpacing - 1, 0.0);
    return std::sqrt(tension / (phases.liquid_density * width)) * std::pow(excess, 3) *
           std::pow(2 / ratio, 2);
  }

  /// The difference in temperature that conducts back the error of the energy flux, which goes as
  /// (Δx/w)² v Δρ Δe.
  [[nodiscard]] double heating(double speed) const {
    const double middle = (phases.vapour_density + phases.liquid_density) / 2;
    const double conductivity = likely_transport(fluid, middle, phases.temperature).conductivity;
    const double jumps = (phases.liquid_density - phases.vapour_density) *
                         (fluid.eos->energy(phases.vapour_density, phases.temperature) -
                          fluid.eos->energy(phases.liquid_density, phases.temperature));
    return conductivity > 0 ? 0.17 * coarsest * coarsest * speed * jumps * width / conductivity : 0;
  }

  [[nodiscard]] std::string cells_of(double spacing) const {
    return "cells of at most " + rounded(spacing * width, 3) + " cm";
  }

  /// The cure for all that is peculiar to the paper's scheme.
  [[nodiscard]] std::string other_layout() const {
    return "grid.layout = staggered" + (coarsest > kRounding * staggered_spacing()
                                            ? " with " + cells_of(0.99 * staggered_spacing())
                                            : "");
  }

  bool staggered;
  const Fluid& fluid;
  Coexistence phases;
  double width;
  double ratio;
  double coarsest = 0;
  double finest = INFINITY;
};

double critical_temperature(const Model& model) {
  return model.fluid().eos->critical_point().value_or(CriticalPoint{}).temperature;
}

void judge_motion(const Model& model, const Interfaces& interfaces, const Resolution& grid,
                  Warnings& found) {
  const std::string moving = "an interface that moves at " + rounded(interfaces.speed) + " cm/s";
  if (model.settings().get<bool>("fluid.isothermal")) {
    if (interfaces.noisy || interfaces.speed >= grid.pinning_speed()) return;
    found["pinning"] = moving + " may stick to this grid, and lag behind the flow. Use " +
                       grid.cells_of(kFreeSpacing);
    return;
  }
  const double allowed = kLargeHeating * (critical_temperature(model) - grid.phases.temperature);
  const double heating = grid.heating(interfaces.speed);
  if (heating <= allowed) return;
  found["heating"] = moving + " across this grid heats and cools the fluid, by some " +
                     rounded(heating, 2) + " K. Start it at rest, or use " + grid.other_layout() +
                     ", or " + grid.cells_of(0.99 * grid.coarsest * std::sqrt(allowed / heating));
}

/// The cure of a steep foot that needs no finer cells, if there is one.
std::optional<std::string> knee_cure(const Model& model, const Resolution& grid) {
  if (!grid.fluid.kappa_law) return gain_from_knee(model, grid.phases);
  const auto knee = grid.fluid.kappa_law->knee();
  if (!knee || grid.staggered_spacing() >= kFreeSpacing) return std::nullopt;
  return "a larger fluid.kappa_knee, such as " +
         rounded(std::max(2 * *knee, automatic_knee(grid.phases)), 2) +
         " g/cm^3, allows larger cells";
}

Warnings beyond_staggered_range(const Model& model, const Resolution& grid, bool at_start,
                                const std::string& at) {
  const double needed = grid.staggered_spacing();
  if (grid.coarsest <= needed * (at_start ? kRounding : kWandering)) return {};
  const std::string cure = ". Use " + grid.cells_of(0.99 * needed);
  if (needed < kFreeSpacing) {
    const auto knee = knee_cure(model, grid);
    return {{"density_ratio", "the density ratio of " + rounded(grid.ratio, 3) + " " + at +
                                  " is too high for this grid: the foot of the interface may block "
                                  "the flow of mass, and leave the vapour several times too dense" +
                                  cure + (knee ? "; or else " + *knee : "")}};
  }
  return {{"thin_interface", "the cells are " + rounded(grid.coarsest, 2) +
                                 " of the interface's width " + at +
                                 ". Above 0.5, the staggered scheme takes momentum from an "
                                 "interface that moves, and may hold a slow one still" +
                                 cure}};
}

/// The lowest at which this grid is safe, to a hundredth of the way to the critical point.
std::optional<double> safe_temperature(const Model& model, Interfaces interfaces) {
  const double rise = (critical_temperature(model) - interfaces.phases.temperature) / 100;
  while (const auto phases =
             coexistence(*model.fluid().eos, interfaces.phases.temperature + rise)) {
    interfaces.phases = *phases;
    const Resolution grid(model, interfaces);
    if (grid.coarsest <= grid.safe_spacing()) return phases->temperature;
  }
  return std::nullopt;
}

}  // namespace

Warnings beyond_range(const Model& model, const Interfaces& interfaces) {
  const Resolution grid(model, interfaces);
  const std::optional<IsothermalWall>& wall = interfaces.coldest_wall;
  std::string at = "at " + rounded(grid.phases.temperature) + " K";
  if (wall && wall->temperature <= grid.phases.temperature) at += " (" + wall->name + ")";
  if (grid.staggered) {
    Warnings found = beyond_staggered_range(model, grid, interfaces.at_start, at);
    if (model.geometry().has_steps() && grid.coarsest > kSmoothSpacing * kWandering) {
      found["staircase"] =
          "a contact line catches on the steps of a sloping or curved solid, which on cells of " +
          rounded(grid.coarsest, 2) + " of the interface's width " + at +
          " moves its angle by several degrees or more. For 3 degrees, use " +
          grid.cells_of(kSmoothSpacing);
    }
    return found;
  }
  Warnings found;
  if (const double cells = grid.cells(); cells < (interfaces.at_start ? kFewCells : kTooFewCells)) {
    found["thin_interface"] = "only " + rounded(cells, 2) + " cells across the interface " + at +
                              ", which is under-resolved. Use " + grid.cells_of(kGoodSpacing) +
                              ", or a temperature nearer the critical point";
  }
  if (grid.coarsest > grid.spacing_for(kLargeVapourError)) {
    const double error = grid.vapour_error() * grid.coarsest * grid.coarsest;
    found["density_ratio"] =
        "the density ratio of " + rounded(grid.ratio, 3) + " " + at +
        " is too high for this grid: the vapour will be too thin by " +
        (error > kDrainingVapourError ? "over 10%, and a cell may drain"
                                      : "some " + rounded(100 * error, 2) + "%") +
        ". Use " + grid.other_layout() + "; or, for 2% with this layout, " +
        grid.cells_of(0.99 * grid.spacing_for(kLargeVapourError));
  }
  if (grid.anisotropy() > (interfaces.at_start ? kLargeAnisotropy : kLargeAnisotropyLater) &&
      !found.contains("thin_interface")) {
    found["cell_shape"] = "cells that are " + rounded(grid.coarsest / grid.finest, 3) +
                          " times as long as wide deform drops and bubbles, by up to " +
                          rounded(1.5 * grid.anisotropy(), 1) + "% for each " +
                          rounded(grid.width, 2) + " cm of radius. Use equal spacings, or " +
                          grid.other_layout();
  }
  if (interfaces.speed > 0) judge_motion(model, interfaces, grid, found);
  return found;
}

std::vector<std::string> ways_into_range(const Model& model, const Interfaces& interfaces) {
  const Resolution grid(model, interfaces);
  const bool drains = !grid.staggered && grid.coarsest > grid.spacing_for(kDrainingVapourError);
  if (grid.staggered ? grid.coarsest <= kRounding * grid.staggered_spacing()
                     : !drains && grid.cells() >= kFewCells) {
    return {};
  }
  const double spacing = 0.99 * grid.safe_spacing();
  const double factor = grid.coarsest / spacing;
  std::vector<std::string> cures = {"a new run with " + grid.cells_of(spacing) +
                                        ", for an interface with a density ratio of " +
                                        rounded(grid.ratio, 3),
                                    "a new run with a wider interface: fluid.kappa = " +
                                        rounded(factor * factor * model.fluid().kappa, 3) +
                                        ", which multiplies the tension by " + rounded(factor, 2)};
  if (const auto knee = knee_cure(model, grid))
    cures.insert(cures.begin(), "a new run in which " + *knee);
  if (drains) cures.insert(cures.begin(), "a new run with " + grid.other_layout());
  if (const auto temperature = safe_temperature(model, interfaces)) {
    cures.push_back("a new run nearer the critical point, at " + rounded(*temperature) +
                    " K or more");
    if (const auto& wall = interfaces.coldest_wall; wall && wall->temperature < *temperature) {
      cures.back() += ", at the boundaries too: " + wall->name + " is fixed at " +
                      rounded(wall->temperature) + " K";
    }
  }
  return cures;
}

}  // namespace binodal

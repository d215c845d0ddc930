#include "run/prospects.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "settings/catalogue.hpp"

namespace binodal {
namespace {

constexpr double kResolvingSpacing = 0.7;  // of the interface's width, at most

double resolving_spacing(const Fluid& fluid, const Coexistence& phases) {
  return kResolvingSpacing * interface_width(*fluid.eos, phases, fluid.kappa);
}

/// Where, at the same κ, a resolving cube holds `molecules`.
std::optional<double> warm_enough(const Fluid& fluid, double cold, double molecules) {
  const auto critical = fluid.eos->critical_point();
  if (!critical) return std::nullopt;
  double hot = critical->temperature;
  for (int halvings = 0; halvings < 20; ++halvings) {
    const double middle = (cold + hot) / 2;
    const auto phases = coexistence(*fluid.eos, middle);
    (phases && molecules_in_resolving_cube(fluid, *phases) < molecules ? cold : hot) = middle;
  }
  return hot;
}

/// Whether a surface may do more for a nucleus than mirror it.
bool has_active_surface(const Model& model) {
  if (model.grid().solids || model.grid().has_openings()) return true;
  return std::ranges::any_of(declared_settings(), [&](const auto& entry) {
    const std::string& name = entry.first;
    return name.starts_with("wall.") && !name.ends_with(".velocity") &&
           model.settings().is_given(name);
  });
}

}  // namespace

double molecules_in_resolving_cube(const Fluid& fluid, const Coexistence& phases) {
  return phases.vapour_density * std::pow(resolving_spacing(fluid, phases), 3) /
         fluid.eos->molecular_mass();
}

std::optional<std::string> noise_dilemma(const Model& model, const Coexistence& phases) {
  const Fluid& fluid = model.fluid();
  if (!(fluid.kappa > 0)) return std::nullopt;
  const double needed =
      kLeastMolecules * std::pow(model.settings().get<double>("noise.amplitude"), 2);
  const double molecules = molecules_in_resolving_cube(fluid, phases);
  if (molecules >= needed) return std::nullopt;

  const double spacing = resolving_spacing(fluid, phases);
  const Grid& grid = model.grid();
  const double area = grid.dimension == 2 ? grid.spacing[0] * grid.spacing[1] : spacing * spacing;
  const double depth = needed * fluid.eos->molecular_mass() / (phases.vapour_density * area);
  std::string text = "Larger cells would not resolve the interface: a cube of " +
                     rounded(spacing, 2) + " cm, which just does, holds " + rounded(molecules, 2) +
                     " molecules of vapour. Run without noise (noise.amplitude = 0), or in 2D with "
                     "grid.depth of at least " +
                     rounded(depth, 2) +
                     " cm, or keep the noise of long waves only (a larger noise.filter_width)";
  if (const auto temperature = warm_enough(fluid, phases.temperature, needed)) {
    text += ", or keep this fluid.kappa and go nearer to the critical point, above " +
            rounded(*temperature, 4) + " K";
  }
  return text;
}

std::optional<NucleationProspect> NucleationProspect::of(const Model& model, double density,
                                                         double temperature) {
  const int dimension = model.grid().dimension;
  if (dimension < 2) return std::nullopt;
  auto nucleus =
      critical_nucleus(*model.fluid().eos, density, temperature, model.fluid().kappa, dimension);
  if (!nucleus) return std::nullopt;
  return NucleationProspect(model, std::move(*nucleus), density, temperature);
}

// Each place where a nucleus fits makes an attempt in the time that sound takes to cross one.
NucleationProspect::NucleationProspect(const Model& model, Nucleus nucleus, double density,
                                       double temperature)
    : model_(&model), nucleus_(std::move(nucleus)) {
  const Grid& grid = model.grid();
  const double depth = grid.dimension == 2 ? grid.length[2] : 1;
  barrier_ = nucleus_.barrier * depth / (kBoltzmann * temperature);
  attempts_ =
      std::sqrt(sound_speed_squared(*model.fluid().eos, density, temperature)) / nucleus_.radius;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    attempts_ *= std::max(1.0, grid.length[axis] / (2 * nucleus_.radius));
  }
}

std::string NucleationProspect::text() const {
  const Grid& grid = model_->grid();
  return std::string(nucleus_.excess_mass < 0 ? "a bubble" : "a drop") + " of radius " +
         rounded(nucleus_.radius, 3) + " cm, with a barrier of " +
         (grid.has_depth ? rounded(barrier_, 3) + " k_B T"
                         : rounded(nucleus_.barrier, 3) + " erg/cm") +
         (grid.is_bounded() ? " away from surfaces" : "");
}

std::optional<std::string> NucleationProspect::warning(double steps, double dt) const {
  constexpr double kLeastHope = 0.01;      // events
  constexpr double kMostCellSteps = 1e14;  // over a month of one core
  const Grid& grid = model_->grid();
  const auto amplitude = model_->settings().get<double>("noise.amplitude");
  if (amplitude == 0 || has_active_surface(*model_)) return std::nullopt;

  // A neutral wall mirrors a nucleus, which halves its barrier.
  double share = 1;
  for (int axis = 0; axis < grid.dimension; ++axis) share /= grid.periodic[axis] ? 1 : 2;
  const double log_wait = share * barrier_ / (amplitude * amplitude) - std::log(attempts_);
  const double time = dt * std::min(steps, kMostCellSteps / static_cast<double>(grid.count()));
  if (std::log(time / kLeastHope) > log_wait) return std::nullopt;
  return "there is little hope of an event: the critical nucleus is " + text() +
         ", so the mean wait is of the order of 10^" +
         rounded(std::round(log_wait / std::numbers::ln10), 6) + " s, against " +
         (std::isfinite(steps) ? "" : "at most ") + rounded(time, 2) +
         " s simulated in all. Direct runs reach about 10 k_B T: go nearer to the spinodal" +
         (grid.dimension == 2 ? ", or take a smaller grid.depth" : "");
}

}  // namespace binodal

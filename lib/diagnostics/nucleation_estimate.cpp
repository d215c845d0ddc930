#include "diagnostics/nucleation_estimate.hpp"

#include <algorithm>
#include <binodal/nucleus.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/text.hpp"
#include "grid/walls.hpp"
#include "measure/spanning.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

/// Whether anything but the noise may move the fluid, heat it or change its mass.
bool is_driven(const Model& model, double temperature) {
  const Settings& settings = model.settings();
  for (int surface = 0; surface < kSurfaces; ++surface) {
    if (is_open(model.grid(), surface)) return true;
    if (!is_wall(model.grid(), surface)) continue;
    const Heating& heating = model.wall_rules().heating(surface);
    const bool keeps = heating.kind == Heating::kTemperature && !heating.formula &&
                       std::abs(heating.value / temperature - 1) < 1e-9;
    if (heating.kind != Heating::kAdiabatic && !keeps) return true;
    if (wall_of(model.grid(), surface).velocity != Vector3{}) return true;
  }
  for (const char* key : {"", "_x_formula", "_y_formula", "_z_formula"}) {
    if (settings.is_given(std::string("initial.velocity") + key)) return true;
  }
  return settings.get<std::string>("initial.shape") != "uniform" ||
         model.fluid().terms.acceleration != Vector3{} || !model.fluid().terms.undeclared.empty();
}

/// Whether a surface may do more for a nucleus than mirror it.
bool has_active_surface(const Model& model) {
  for (int surface = 0; surface < kSurfaces; ++surface) {
    if (model.wall_rules().density(surface) != nullptr) return true;
  }
  return model.grid().solids != nullptr;
}

bool has_noise(const Model& model) {
  const Settings& settings = model.settings();
  return settings.get<double>("noise.amplitude") > 0 && !model.terms().channels().empty() &&
         settings.find<Count>("noise.stop_step") != 0 &&
         settings.find<double>("noise.stop_time") != 0;
}

/// Of a flat film, per area: 2 ∫ √(2κ Δω) dρ, as far as Δω is positive. It is negative at `centre`.
double film_barrier(const Fluid& fluid, double density, double temperature, double centre) {
  constexpr int kIntervals = 200;
  const EquationOfState& eos = *fluid.eos;
  const double potential = chemical_potential(eos, density, temperature);
  const double pressure = eos.pressure(density, temperature);
  double sum = 0;
  for (int i = 0; i < kIntervals; ++i) {
    const double rho = std::lerp(density, centre, (i + 0.5) / kIntervals);
    const double excess = rho * (chemical_potential(eos, rho, temperature) - potential) + pressure -
                          eos.pressure(rho, temperature);
    sum += std::sqrt(2 * fluid.kappa_at(rho) * std::max(excess, 0.0));
  }
  return 2 * sum * std::abs(centre - density) / kIntervals;
}

}  // namespace

NucleationEstimate::NucleationEstimate(const Model& model, double density, double temperature)
    : model_(model), density_(density), temperature_(temperature), saddle_(lowest_saddle()) {}

// Each place where a nucleus fits makes an attempt in the time that sound takes to cross one. A
// neutral wall mirrors it, which halves its barrier.
std::optional<NucleationEstimate::Saddle> NucleationEstimate::lowest_saddle() const {
  const Grid& grid = model_.grid();
  const Fluid& fluid = model_.fluid();
  std::vector<int> axes(grid.dimension);  // along which it is bounded; the shortest is last
  std::iota(axes.begin(), axes.end(), 0);
  std::ranges::stable_sort(axes, std::greater(), [&](int axis) { return grid.length[axis]; });
  double span = grid.dimension == 2 ? grid.length[2] : 1;
  std::optional<Nucleus> nucleus;
  std::optional<Saddle> lowest;
  for (; !axes.empty(); span *= grid.length[axes.back()], axes.pop_back()) {
    const auto dimension = static_cast<int>(axes.size());
    if (dimension > 1) {
      nucleus =
          critical_nucleus(*fluid.eos, density_, temperature_, fluid.kappa_curve(), dimension);
    }
    if (!nucleus) break;
    const double energy = span * (dimension > 1 ? nucleus->barrier
                                                : film_barrier(fluid, density_, temperature_,
                                                               nucleus->centre_density));
    Saddle saddle = {
        nucleus->excess_mass < 0 ? "a bubble" : "a drop", energy / (kBoltzmann * temperature_),
        std::sqrt(sound_speed_squared(*fluid.eos, density_, temperature_)) / nucleus->radius};
    if (dimension > 1) saddle.text += " of radius " + rounded(nucleus->radius, 3) + " cm";
    if (dimension < grid.dimension) {
      saddle.text +=
          dimension > 1 ? " through the box's thickness" : " that is a film across the box";
    }
    saddle.text += ", with a barrier of " +
                   (grid.has_depth ? rounded(saddle.barrier, 3) + " k_B T"
                                   : rounded(energy / grid.length[2], 3) + " erg/cm") +
                   (grid.is_bounded() ? " away from surfaces" : "");
    for (const int axis : axes) {
      saddle.barrier /= grid.periodic[axis] ? 1 : 2;
      saddle.attempts *= std::max(1.0, grid.length[axis] / (2 * nucleus->radius));
    }
    if (!lowest || saddle.barrier < lowest->barrier) lowest = saddle;
  }
  return lowest;
}

std::optional<std::string> NucleationEstimate::nucleus_text() const {
  return saddle_ ? std::optional(saddle_->text) : std::nullopt;
}

// The lever rule. Curvature and the heat of the separation leave the new phase less than that.
std::optional<std::string> NucleationEstimate::why_too_small() const {
  const Grid& grid = model_.grid();
  const auto phases = coexistence(*model_.fluid().eos, temperature_);
  if (!phases || density_ <= phases->vapour_density || density_ >= phases->liquid_density) {
    return std::nullopt;
  }
  const double of_vapour =
      (phases->liquid_density - density_) / (phases->liquid_density - phases->vapour_density);
  std::vector<std::string> caps;
  for (const auto& [kind, fraction] : {std::pair{"bubble", of_vapour}, {"drop", 1 - of_vapour}}) {
    const std::string setting = "census.stop_" + (kind + std::string("_radius"));
    const auto wanted = model_.settings().find<double>(setting);
    if (!wanted) continue;
    const double largest =
        equivalent_radius(grid, std::llround(fraction * static_cast<double>(grid.fluid_count())));
    if (largest >= *wanted) return std::nullopt;
    caps.push_back(kind + (" a radius of " + rounded(largest, 3) + " cm at most, short of ") +
                   setting);
  }
  return "the box is closed, so the lever rule leaves a " + joined(caps, ", and a ") +
         ". Take a larger box or a smaller radius";
}

std::optional<std::string> NucleationEstimate::why_no_nucleus() const {
  const Phase phase = phase_of(*model_.fluid().eos, density_, temperature_);
  if (phase == Phase::kUnstable) return std::nullopt;
  if (phase != Phase::kMetastableLiquid && phase != Phase::kMetastableVapour) {
    return std::string("the start is a uniform, stable ") + phase_name(phase) +
           ", and nothing drives it. `binodal fluid` shows which densities are metastable";
  }
  if (has_noise(model_)) return std::nullopt;
  return "without noise a uniform, metastable start stays as it is";
}

std::optional<std::string> NucleationEstimate::long_wait(double steps, double dt) const {
  constexpr double kLeastHope = 0.01;      // events
  constexpr double kMostCellSteps = 1e14;  // over a month of one core
  if (!saddle_) return std::nullopt;
  const Grid& grid = model_.grid();
  const auto amplitude = model_.settings().get<double>("noise.amplitude");
  const double log_wait = saddle_->barrier / (amplitude * amplitude) - std::log(saddle_->attempts);
  const double time = dt * std::min(steps, kMostCellSteps / static_cast<double>(grid.count()));
  if (std::log(time / kLeastHope) > log_wait) return std::nullopt;
  return "there is little hope of an event: the critical nucleus is " + saddle_->text +
         ", so the mean wait is of the order of 10^" +
         rounded(std::round(log_wait / std::numbers::ln10), 6) + " s, against " +
         (std::isfinite(steps) ? "" : "at most ") + rounded(time, 2) +
         " s simulated in all. Direct runs reach about 10 k_B T: use `binodal rate`, which is for "
         "rare events, or go nearer to the spinodal" +
         (grid.dimension == 2 ? ", or take a smaller grid.depth" : "");
}

std::optional<std::string> NucleationEstimate::warning(double steps, double dt) const {
  const Settings& settings = model_.settings();
  const auto command = settings.get<std::string>("study.command");
  const bool stops = settings.is_given("census.stop_bubble_radius") ||
                     settings.is_given("census.stop_drop_radius");
  if (command == "barrier" || !stops || is_driven(model_, temperature_)) return std::nullopt;
  if (const auto reason = why_too_small()) return kNoEvent + *reason;
  if (has_active_surface(model_)) return std::nullopt;
  if (const auto reason = why_no_nucleus()) return kNoEvent + *reason;
  return command == "run" ? long_wait(steps, dt) : std::nullopt;
}

}  // namespace binodal

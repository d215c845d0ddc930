#include "study/splitting/plan.hpp"

#include <algorithm>
#include <binodal/nucleus.hpp>
#include <numbers>

#include "base/text.hpp"
#include "fluid/transport.hpp"
#include "measure/profile.hpp"
#include "study/splitting/noise_history.hpp"
#include "study/splitting/rate_settings.hpp"

namespace binodal::splitting {
namespace {

/// The phase in which the nucleus is to form.
class ParentPhase {
 public:
  ParentPhase(const Model& model, const FieldArrays<const double>& fields)
      : fluid_(model.fluid()), temperature_(mean_over_cells(model.grid(), fields.temperature)) {
    const Settings& settings = model.settings();
    const Grid& grid = model.grid();
    const auto critical = fluid_.eos->critical_point();
    const double dividing = critical ? critical->density : INFINITY;
    const bool stops_at_bubble = settings.find<double>("census.stop_bubble_radius").has_value();
    const bool stops_at_drop = settings.find<double>("census.stop_drop_radius").has_value();
    density_ = mean_over_cells(grid, fields.density);
    is_liquid_ = stops_at_bubble != stops_at_drop ? stops_at_bubble : density_ > dividing;

    std::array<ExactSum, 2> sums;
    for (Index i = 0; i < grid.local.count(); ++i) {
      if (grid.is_solid(i) || (fields.density[i] > dividing) != is_liquid_) continue;
      sums[0] += fields.density[i];
      sums[1] += 1;
    }
    const std::vector<double> totals = ExactSum::totals(sums, grid.comm);
    if (totals[1] == 0) {
      throw InputError(is_liquid_ ? "the event is a bubble, but the box holds no liquid"
                                  : "the event is a drop, but the box holds no vapour");
    }
    density_ = totals[0] / totals[1];
    if (!(fluid_.eos->dp_drho(density_, temperature_) > 0)) {
      throw InputError("the fluid at " + rounded(density_) + " g/cm^3 and " +
                       rounded(temperature_) +
                       " K is inside the spinodal, so it separates without a barrier and has no "
                       "rate. Use `binodal run`");
    }
  }

  [[nodiscard]] bool is_liquid() const { return is_liquid_; }
  [[nodiscard]] double thermal_energy() const { return kBoltzmann * temperature_; }

  [[nodiscard]] std::optional<Nucleus> nucleus(int dimension) const {
    return critical_nucleus(*fluid_.eos, density_, temperature_, fluid_.kappa_curve(),
                            std::max(dimension, 2));
  }
  /// The thickness of an interface, where the bulk has no nucleus.
  [[nodiscard]] double least_radius() const {
    const auto phases = coexistence(*fluid_.eos, temperature_);
    return phases ? interface_thickness(*fluid_.eos, *phases, fluid_.kappa_curve()) : 0;
  }

  /// The time in which the energy of a wave of density falls by e, in its slowest mode: sound that
  /// is weakly or strongly damped, or heat at constant pressure.
  [[nodiscard]] double relaxation_time(double k) const {
    const EquationOfState& eos = *fluid_.eos;
    const auto [shear, bulk, conductivity] = likely_transport(fluid_, density_, temperature_);
    const double viscosity = (4 * shear / 3 + bulk) / density_;
    const double capillary = density_ * fluid_.kappa_at(density_) * k * k;
    const double isothermal = eos.dp_drho(density_, temperature_) + capillary;
    const double sound = fluid_.isothermal
                             ? isothermal
                             : sound_speed_squared(eos, density_, temperature_) + capillary;
    // A stress that lags by τ damps the frequency ω less, by 1 + (ωτ)².
    const Lags lags = lags_at(fluid_, density_, temperature_);
    const double time = (1 + sound * std::pow(k * lags.stress, 2)) / (viscosity * k * k) +
                        viscosity / (2 * sound) + lags.longer();
    if (fluid_.isothermal || conductivity == 0) return time;
    const double heat_capacity = eos.heat_capacity(density_, temperature_) * sound / isothermal;
    return std::max(time, density_ * heat_capacity / (2 * conductivity * k * k));
  }

 private:
  const Fluid& fluid_;
  double temperature_;
  double density_;
  bool is_liquid_;
};

double least_wave_number(const Grid& grid) {
  double longest = 0;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (grid.cells[axis] == 1) continue;
    longest = std::max(longest, grid.length[axis] * (grid.periodic[axis] ? 1 : 2));
  }
  return 2 * std::numbers::pi / longest;
}

}  // namespace

// A nucleus forms as a collapse runs backwards: sound and heat converge on it from afar. A time t
// before it appears, they already hold τ/t of the barrier in 2D, with τ its relaxation time, and
// less in 3D or in a small box. The lead leaves under 1 k_B T of that to the roots.
Plan::Plan(Setup& setup) {
  constexpr double kUsualBarrier = 25;
  const Settings& settings = setup.settings;
  const Grid& grid = setup.model.grid();
  dt = setup.solver.next_dt();
  const ParentPhase parent(setup.model, setup.solver.fields());
  seeks_bubble = parent.is_liquid();
  const double slowest = least_wave_number(grid);

  const std::optional<Nucleus> nucleus = parent.nucleus(grid.dimension);
  if (nucleus && grid.dimension > 1) {
    barrier = nucleus->barrier * (grid.dimension == 2 ? grid.length[2] : 1) /
              (parent.thermal_energy() * std::pow(settings.get<double>("noise.amplitude"), 2));
  }
  radius = std::min(nucleus ? nucleus->radius : parent.least_radius(), 1 / slowest);
  radius = settings.find(kRadius).value_or(std::max(radius, grid.spacing[0]));
  const double height = std::clamp(barrier.value_or(kUsualBarrier), 5.0, 60.0);
  paths = settings.find(kPaths).value_or(kChain * std::llround(60 * height / kChain));

  const double own = parent.relaxation_time(1 / radius);
  const double box = parent.relaxation_time(slowest);
  if (!std::isfinite(box)) {
    settings.refuse("fluid.shear_viscosity", "without viscosity, nothing settles to a steady rate");
  }
  const double needed = std::min(std::log(height) * box, 1.2 * height * own);
  const double lead = settings.find(kLeadTime).value_or(needed);
  has_short_lead = lead < needed / 2;
  const auto steps = [&](double time, const Setting<double>& cure) {
    if (time / dt > kMostSteps / 4.0) {
      settings.refuse(cure, "a path would take over " + rounded(time / dt, 2) + " steps");
    }
    return static_cast<Count>(std::ceil(time / dt));
  };
  constexpr Count kLooks = 12;  // in the window
  stride = steps(own / kLooks, kRadius);
  window = kLooks * stride;
  approach = steps(std::min(std::sqrt(own * lead), lead / 2), kRadius);
  tail = std::max<Count>(steps(lead, kLeadTime) - approach, 1);
  settling = steps(settings.find(kSettlingTime).value_or(std::min(3 * box, 8 * height * own)),
                   kSettlingTime);
  patience =
      std::llround(std::min(settings.find(kPatience).value_or(1000 * own) / dt, kMostSteps / 4.0));
}

}  // namespace binodal::splitting

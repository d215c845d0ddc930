// The bulk phases.
#include <algorithm>
#include <binodal/thermodynamics.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <functional>

namespace binodal {
namespace {

/// Closer than this to T_c, rounding hides the difference between the phases.
constexpr double kCriticalMargin = 1e-7;
constexpr double kLeastDensity = 1e-200;

/// `function` changes sign between `low` and `high`.
double root(const std::function<double(double)>& function, double low, double high) {
  std::uintmax_t iterations = 200;
  const auto [below, above] = boost::math::tools::toms748_solve(
      function, low, high, boost::math::tools::eps_tolerance<double>(), iterations);
  return (below + above) / 2;
}

/// The root of `function` between `start`, where it is negative, and the close-packing limit.
double root_above(const std::function<double(double)>& function, double start,
                  const EquationOfState& eos) {
  double low = start;
  double high = start;
  for (int tries = 0; tries < 50 && function(high) < 0; ++tries) {
    low = high;
    high = std::min(2 * high, (high + eos.max_density()) / 2);
  }
  return low == high || function(high) < 0 ? high : root(function, low, high);
}

}  // namespace

void EquationOfState::entropies_and_potentials(int count, const double* density,
                                               const double* temperature, double* entropy,
                                               double* chemical_potential) const {
  const double limit = max_density();
  for (int i = 0; i < count; ++i) {
    const double rho = density[i];
    const double t = temperature[i];
    const bool is_state = rho > 0 && rho < limit && t > 0;  // padding need not be
    entropy[i] = is_state ? this->entropy(rho, t) : 0;
    chemical_potential[i] = is_state ? energy(rho, t) - t * entropy[i] + pressure(rho, t) / rho : 0;
  }
}

double sound_speed_squared(const EquationOfState& eos, double density, double temperature) {
  const double expansion = eos.dp_dt(density, temperature) / density;
  return eos.dp_drho(density, temperature) +
         temperature * expansion * expansion / eos.heat_capacity(density, temperature);
}

double isobaric_heat_capacity(const EquationOfState& eos, double density, double temperature) {
  return eos.heat_capacity(density, temperature) * sound_speed_squared(eos, density, temperature) /
         eos.dp_drho(density, temperature);
}

double chemical_potential(const EquationOfState& eos, double density, double temperature) {
  return eos.energy(density, temperature) - temperature * eos.entropy(density, temperature) +
         eos.pressure(density, temperature) / density;
}

std::optional<Spinodal> spinodal(const EquationOfState& eos, double temperature) {
  const auto critical = eos.critical_point();
  if (!critical || !(temperature > 0) ||
      temperature > (1 - kCriticalMargin) * critical->temperature) {
    return std::nullopt;
  }
  const auto stiffness = [&](double density) { return eos.dp_drho(density, temperature); };
  if (!(stiffness(critical->density) < 0 && stiffness(kLeastDensity) > 0)) return std::nullopt;
  return Spinodal{root(stiffness, kLeastDensity, critical->density),
                  root_above(stiffness, critical->density, eos)};
}

// The one unknown is the vapour's density: its pressure gives the liquid's density, and the
// difference between their chemical potentials rises with it.
std::optional<Coexistence> coexistence(const EquationOfState& eos, double temperature) {
  const auto limits = spinodal(eos, temperature);
  if (!limits) return std::nullopt;
  const auto liquid_beside = [&](double vapour) {
    const double pressure = eos.pressure(vapour, temperature);
    return root_above([&](double liquid) { return eos.pressure(liquid, temperature) - pressure; },
                      limits->liquid_density, eos);
  };
  const auto imbalance = [&](double vapour) {
    return chemical_potential(eos, vapour, temperature) -
           chemical_potential(eos, liquid_beside(vapour), temperature);
  };
  double high = limits->vapour_density;
  if (!(imbalance(high) > 0)) return std::nullopt;
  while (imbalance(high / 4) > 0) {
    high /= 4;
    if (high < kLeastDensity) return std::nullopt;
  }
  const double vapour = root(imbalance, high / 4, high);
  return Coexistence{temperature, eos.pressure(vapour, temperature),
                     chemical_potential(eos, vapour, temperature), vapour, liquid_beside(vapour)};
}

Phase phase_of(const EquationOfState& eos, double density, double temperature) {
  if (!eos.critical_point()) return Phase::kGas;
  const auto limits = spinodal(eos, temperature);
  if (!limits) return Phase::kSupercritical;
  if (density > limits->vapour_density && density < limits->liquid_density) return Phase::kUnstable;
  // A coexistence density that has been through a file or the energy equation still counts.
  constexpr double kRounding = 1e-9;
  const auto phases = coexistence(eos, temperature);
  if (density <= limits->vapour_density) {
    return phases && density <= phases->vapour_density * (1 + kRounding) ? Phase::kVapour
                                                                         : Phase::kMetastableVapour;
  }
  const bool stable = phases ? density >= phases->liquid_density * (1 - kRounding)
                             : eos.pressure(density, temperature) >= 0;
  return stable ? Phase::kLiquid : Phase::kMetastableLiquid;
}

const char* phase_name(Phase phase) {
  switch (phase) {
    case Phase::kGas:
      return "gas";
    case Phase::kSupercritical:
      return "supercritical fluid";
    case Phase::kVapour:
      return "vapour";
    case Phase::kMetastableVapour:
      return "metastable vapour";
    case Phase::kUnstable:
      return "unstable";
    case Phase::kMetastableLiquid:
      return "metastable liquid";
    case Phase::kLiquid:
      break;
  }
  return "liquid";
}

}  // namespace binodal

// The bulk phases.
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "fluid/roots.hpp"

namespace binodal {
namespace {

/// Closer than this to T_c, rounding hides the difference between the phases.
constexpr double kCriticalMargin = 1e-7;

}  // namespace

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
  const auto found = root_below(imbalance, limits->vapour_density);
  if (!found) return std::nullopt;
  const double vapour = *found;
  return Coexistence{temperature, eos.pressure(vapour, temperature),
                     chemical_potential(eos, vapour, temperature), vapour, liquid_beside(vapour)};
}

std::optional<double> density_at_pressure(const EquationOfState& eos, double pressure,
                                          double temperature, Branch branch) {
  const auto excess = [&](double density) { return eos.pressure(density, temperature) - pressure; };
  const auto above = [&](double start) -> std::optional<double> {
    if (!(excess(start) < 0)) return std::nullopt;
    const double density = root_above(excess, start, eos);
    const double beyond = std::min((1 + 1e-9) * density, (density + eos.max_density()) / 2);
    return excess(beyond) >= 0 ? std::optional(density) : std::nullopt;
  };
  const auto limits = spinodal(eos, temperature);
  if (limits && branch == Branch::kLiquid) return above(limits->liquid_density);
  if (!(pressure > 0)) return std::nullopt;
  if (limits) return root_below(excess, limits->vapour_density);
  const double ideal = pressure * eos.molecular_mass() / (kBoltzmann * temperature);
  const double start = std::min(ideal, eos.max_density() / 2);
  if (excess(start) == 0) return start;
  return excess(start) > 0 ? root_below(excess, start) : above(start);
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

#include "fluid/initial_pressure.hpp"

#include <binodal/thermodynamics.hpp>

#include "base/text.hpp"
#include "settings/editor.hpp"

namespace binodal {
namespace {

const Setting<double> kInitialPressure{{
    .name = "initial.pressure",
    .help = "In place of initial.density, the pressure at initial.temperature. It is negative in a "
            "liquid under tension.",
    .unit = "dyn/cm^2",
}};
const Setting<std::string> kPhase{{
    .name = "initial.phase",
    .help = "The phase that has initial.pressure. It is needed where both can have it, one of them "
            "metastable.",
    .words = {"liquid", "vapour", "vapor"},
}};

/// Why `liquid`, or else the vapour, cannot have the pressure.
std::string out_of_reach(const EquationOfState& eos, double pressure, double temperature,
                         bool liquid) {
  const auto limits = spinodal(eos, temperature);
  const std::string at = "at " + rounded(temperature, 7) + " K ";
  const std::string unit = " dyn/cm^2, which is the unit of a bare number";
  if (limits) {
    const double limit =
        eos.pressure(liquid ? limits->liquid_density : limits->vapour_density, temperature);
    if (liquid ? pressure <= limit : pressure >= limit) {
      return at + (liquid ? "the liquid is unstable below " : "the vapour is unstable above ") +
             "its spinodal's " + rounded(limit, 6) + unit;
    }
  }
  if (pressure <= 0) return at + (limits ? "only the liquid" : "no state") + " has such a pressure";
  return at + "the equation of state has no density with a pressure of that many" + unit;
}

double density_for(Settings& settings, const EquationOfState& eos) {
  const double pressure = settings[kInitialPressure];
  const auto temperature = settings.find<double>("initial.temperature");
  if (!temperature) settings.refuse(kInitialPressure, "it needs initial.temperature");
  const auto limits = spinodal(eos, *temperature);
  const auto liquid = density_at_pressure(eos, pressure, *temperature, Branch::kLiquid);
  const auto vapour = density_at_pressure(eos, pressure, *temperature, Branch::kVapour);
  const auto phase = settings.find(kPhase);
  if (limits && liquid && vapour && !phase) {
    const auto text = [&](double density) {
      return phase_name(phase_of(eos, density, *temperature)) + (" of " + rounded(density, 6));
    };
    settings.refuse(kInitialPressure, "both a " + text(*liquid) + " and a " + text(*vapour) +
                                          " g/cm^3 have it. Give initial.phase = liquid or vapour");
  }
  const bool is_liquid = phase ? *phase == "liquid" : !vapour;
  const auto density = is_liquid ? liquid : vapour;
  if (!density)
    settings.refuse(kInitialPressure, out_of_reach(eos, pressure, *temperature, is_liquid));
  return *density;
}

}  // namespace

void resolve_initial_density(Settings& settings, const EquationOfState& eos) {
  if (!settings.is_given(kInitialPressure.name())) return;
  if (settings.is_given("initial.density")) {
    settings.refuse(
        kInitialPressure,
        "initial.density is given too. Take one back, as with --initial.density=default");
  }
  Settings copy = settings;
  SettingsEditor::compute(settings, "initial.density", density_for(copy, eos));
}

}  // namespace binodal

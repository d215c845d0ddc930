#include "rhs/lag.hpp"

#include <algorithm>
#include <binodal/thermodynamics.hpp>

namespace binodal {
namespace {

const Setting<bool> kLag{{
    .name = kLagSetting,
    .help = "Let the stress and the heat flux lag by a short time, so that the step is that of the "
            "sound waves however thin the vapour is. It needs the staggered scheme.",
    .fallback = "false",
}};
const Setting<double> kLagSpeed{{
    .name = kLagSpeedSetting,
    .help = "The speed at which heat and momentum then spread at most. By default it is half that "
            "of the grid's shortest sound wave in the liquid at initial.temperature.",
    .unit = "cm/s",
    .range = kPositive,
}};

std::map<std::string, Registry<staggered::Term>::Factory>& lagged_forms() {
  static std::map<std::string, Registry<staggered::Term>::Factory> all;
  return all;
}

// c = ω/(2k), with ω² = k² (c_s² + κρk²).
double default_lag_speed(const ModuleContext& context) {
  const EquationOfState& eos = *context.fluid.eos;
  const auto temperature = context.settings.find<double>("initial.temperature");
  const auto phases = temperature ? coexistence(eos, *temperature) : std::nullopt;
  const auto density =
      phases ? phases->liquid_density : context.settings.find<double>("initial.density");
  if (!temperature || !density) {
    context.settings.refuse(kLag, std::string("give solver.lag_speed, since without ") +
                                      (temperature ? "initial.density" : "initial.temperature") +
                                      " there is no speed of sound to take it from");
  }
  const double capillary = context.fluid.kappa_at(*density) * *density *
                           staggered::largest_wavenumber_squared(context.grid);
  const double sound = context.fluid.isothermal ? eos.dp_drho(*density, *temperature)
                                                : sound_speed_squared(eos, *density, *temperature);
  return std::sqrt(sound + capillary) / 2;
}

}  // namespace

void staggered::detail::add_lagged_form(const std::string& term, Registry<Term>::Factory factory) {
  lagged_forms()[term] = factory;
}

Registry<staggered::Term>::Factory lagged_form_of(const std::string& term) {
  const auto found = lagged_forms().find(term);
  return found == lagged_forms().end() ? nullptr : found->second;
}

double read_lag_speed(const ModuleContext& context) {
  Settings& settings = context.settings;
  if (!settings[kLag]) {
    settings.ignore(kLagSpeedSetting, "without solver.lag");
    return 0;
  }
  if (std::ranges::none_of(settings.get<std::vector<std::string>>("physics.terms"),
                           lagged_form_of)) {
    settings.ignore(kLagSetting, "since none of physics.terms has a lagged form");
    return 0;
  }
  if (const auto given = settings.find(kLagSpeed)) return *given;
  return settings.resolve(kLagSpeed, default_lag_speed(context));
}

}  // namespace binodal

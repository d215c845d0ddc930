#include "fluid/make_fluid.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/initial_pressure.hpp"
#include "fluid/isothermal.hpp"
#include "fluid/kappa_law.hpp"
#include "fluid/lennard_jones_units.hpp"
#include "fluid/limits.hpp"
#include "fluid/make_transport.hpp"
#include "fluid/named_fluids.hpp"
#include "fluid/parameter_file.hpp"
#include "fluid/term_roles.hpp"
#include "settings/editor.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {
namespace {

const Setting<std::string> kEos{{
    .name = "fluid.eos",
    .help = "The equation of state: van-der-waals, peng-robinson, pc-saft, pets, ideal-gas or a "
            "plug-in's. For the fluid ljts the default is pets.",
    .fallback = "van-der-waals",
}};
const Setting<bool> kIsothermal{{
    .name = "fluid.isothermal",
    .help = "Hold every cell at initial.temperature, in place of the energy equation.",
    .fallback = "false",
}};
const Setting<double> kKappa{{
    .name = "fluid.kappa",
    .help = "The gradient-energy coefficient. By default from fluid.surface_tension, or else from "
            "the measured surface tension; for van der Waals argon, the paper's.",
    .unit = "cm^7/(g s^2)",
    .range = kNonNegative,
}};
const Setting<double> kSurfaceTension{{
    .name = "fluid.surface_tension",
    .help = "The surface tension wanted at initial.temperature, which then sets fluid.kappa.",
    .unit = "dyn/cm",
    .range = kPositive,
}};

/// `use` completes "the temperature at which ...".
double initial_temperature(const Settings& settings, const std::string& use) {
  if (const auto temperature = settings.find<double>("initial.temperature")) return *temperature;
  throw InputError("initial.temperature is needed, as the temperature at which " + use);
}

double kappa_for_wanted_tension(Settings& settings, const EquationOfState& eos, const KappaLaw* law,
                                double wanted) {
  const double temperature = initial_temperature(settings, "fluid.surface_tension holds");
  const auto phases = coexistence(eos, temperature);
  if (!phases) {
    settings.refuse(kSurfaceTension, "liquid and vapour do not coexist at " +
                                         rounded(temperature, 7) + " K; give fluid.kappa instead");
  }
  const double needed = kappa_for_surface_tension(eos, *phases, wanted, law);
  const double kappa = settings.resolve(kKappa, needed);
  if (std::abs(kappa / needed - 1) > 1e-6) {
    settings.refuse(kSurfaceTension, "it takes fluid.kappa = " + rounded(needed, 7) + ", not " +
                                         rounded(kappa, 7) + "; give only one of the two");
  }
  return kappa;
}

double kappa_for_measured_tension(Settings& settings, const EquationOfState& eos,
                                  const KappaLaw* law) {
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid == nullptr) {
    throw InputError("a custom fluid needs fluid.surface_tension or fluid.kappa");
  }
  const double temperature =
      initial_temperature(settings, "the measured surface tension sets fluid.kappa");
  const auto phases = coexistence(eos, temperature);
  const auto measured = fluid->surface_tension(temperature);
  const auto critical = eos.critical_point();
  if (!phases && measured && critical) {
    throw InputError("fluid.kappa is needed: at " + rounded(temperature, 7) + " K " +
                     fluid->names.front() + " has a surface tension, but " + settings[kEos] +
                     " has no two phases (the model's critical temperature is " +
                     rounded(critical->temperature, 6) + " K, and the real one " +
                     rounded(fluid->critical.temperature, 7) + " K)");
  }
  if (!phases || !measured) {
    throw InputError("fluid.kappa is needed: " + fluid->names.front() +
                     " has no measured surface tension to take it from at " +
                     rounded(temperature, 7) + " K (its critical temperature is " +
                     rounded(fluid->critical.temperature, 7) + " K)");
  }
  if (temperature < fluid->triple_temperature) {
    settings.warn("initial.temperature",
                  (fluid->is_lennard_jones ? "it is below the coldest simulation of "
                                           : "it is below the triple point of ") +
                      fluid->names.front() + ", " + rounded(fluid->triple_temperature, 6) +
                      " K, so the surface tension that sets fluid.kappa is extrapolated");
  }
  // κ goes as the cube of the real distance to the critical point over the model's, so it diverges
  // at one that is too cold. A Helmholtz model's that is too hot is the price of fitting the two
  // phases, and does less harm.
  const double below = fluid->critical.temperature - temperature;
  const double shift = critical ? critical->temperature - fluid->critical.temperature : 0;
  if (std::abs(shift) > (helmholtz_model(eos) != nullptr && shift > 0 ? 0.5 : 0.1) * below) {
    settings.warn(
        "initial.temperature",
        "the model's critical point, " + rounded(fluid->critical.temperature + shift, 6) +
            " K, is not that of " + fluid->names.front() +
            ", whose measured surface tension sets fluid.kappa. So the interface is too " +
            (shift < 0 ? "wide" : "narrow") + ". Give fluid.surface_tension or fluid.kappa");
  }
  return kappa_for_surface_tension(eos, *phases, *measured, law);
}

/// With a law, the κ₀ that keeps the paper's tension, where there is one.
double kappa_of_paper(const Settings& settings, const EquationOfState& eos, const KappaLaw* law) {
  if (law == nullptr) return paper_argon::kKappa;
  const auto temperature = settings.find<double>("initial.temperature");
  const auto phases = temperature ? coexistence(eos, *temperature) : std::nullopt;
  if (!phases) return paper_argon::kKappa;
  return kappa_for_surface_tension(eos, *phases, surface_tension(eos, *phases, paper_argon::kKappa),
                                   law);
}

}  // namespace

std::unique_ptr<EquationOfState> make_equation_of_state(Settings& settings) {
  if (!settings.is_given(kEos.name()) && is_lennard_jones(settings)) {
    SettingsEditor::compute(settings, kEos.name(), std::string(lennard_jones::kModel));
  }
  read_parameter_file(settings);
  check_lennard_jones_units(settings);
  auto eos = Registry<EquationOfState>::create(settings[kEos], {settings}, kEos.name());
  refuse_record_of_other_fluid(settings, *eos);
  if (const auto* given =
          std::get_if<double>(SettingsEditor::value(settings, "initial.temperature"))) {
    checked_temperature(settings, *eos, "initial.temperature", *given);
  }
  resolve_initial_density(settings, *eos);
  warn_of_atomic_heat_capacity(settings);
  if (!settings[kIsothermal]) return eos;
  return isothermal_at(initial_temperature(settings, "fluid.isothermal holds the fluid"),
                       std::move(eos));
}

double resolve_kappa(Settings& settings, const EquationOfState& eos, const KappaLaw* law) {
  if (const auto wanted = settings.find(kSurfaceTension)) {
    return kappa_for_wanted_tension(settings, eos, law, *wanted);
  }
  if (const auto given = settings.find(kKappa)) return *given;
  if (!eos.critical_point()) return settings.resolve(kKappa, 0.0);
  if (is_paper_argon(settings)) return settings.resolve(kKappa, kappa_of_paper(settings, eos, law));
  return settings.resolve(kKappa, kappa_for_measured_tension(settings, eos, law));
}

Fluid make_fluid(Settings& settings) {
  Fluid fluid;
  fluid.eos = make_equation_of_state(settings);
  fluid.isothermal = settings[kIsothermal];
  fluid.terms = declared_roles(settings);
  fluid.transport = make_transport(settings, *fluid.eos);
  if (!fluid.terms.roles.capillarity) return fluid;
  fluid.kappa_law = make_kappa_law(settings, *fluid.eos);
  fluid.kappa = resolve_kappa(settings, *fluid.eos, fluid.kappa_law.get());
  return fluid;
}

}  // namespace binodal

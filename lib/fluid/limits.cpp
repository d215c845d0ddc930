#include "fluid/limits.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/fitted_transport.hpp>
#include <binodal/helmholtz.hpp>
#include <binodal/thermodynamics.hpp>

#include "base/text.hpp"
#include "fluid/isothermal.hpp"
#include "fluid/make_fluid.hpp"
#include "fluid/real_transport.hpp"
#include "fluid/saturation.hpp"
#include "fluid/term_roles.hpp"
#include "fluid/transport.hpp"
#include "settings/editor.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {
namespace {

constexpr double kRounding = 1 + 1e-9;  // for a temperature that has been through the energy
constexpr double kGross = 0.25;         // a relative error

std::optional<std::string> beyond_transport_fit(const TransportLaw* law, const Extremes& states) {
  const auto* fitted = dynamic_cast<const FittedTransportLaw*>(law);
  if (fitted == nullptr) return std::nullopt;
  const auto [cold, hot, dense] = fitted->fitted_states();
  std::vector<std::string> beyond;
  if (states.coldest * kRounding < cold) beyond.push_back(rounded(states.coldest, 5) + " K");
  if (states.hottest > hot * kRounding) beyond.push_back(rounded(states.hottest, 5) + " K");
  if (states.densest > dense * kRounding) beyond.push_back(rounded(states.densest) + " g/cm^3");
  if (beyond.empty()) return std::nullopt;
  return "fluid.transport is fitted from " + rounded(cold) + " to " + rounded(hot) +
         " K and up to " + rounded(dense) + " g/cm^3, so at " + joined(beyond, " and ") +
         " the viscosity and the conductivity are a guess";
}

// Vibrations freeze out, so the fit cannot go far wrong in the cold.
std::optional<std::string> beyond_vibration_fit(Settings& settings, const EquationOfState& eos,
                                                double hottest) {
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid == nullptr || helmholtz_model(eos) == nullptr ||
      settings.is_given("fluid.heat_capacity") || settings.get<bool>("fluid.isothermal") ||
      hottest <= fluid->hottest_vibration_fit * kRounding) {
    return std::nullopt;
  }
  return "the heat capacity of " + fluid->names.front() + " is fitted up to " +
         rounded(fluid->hottest_vibration_fit) + " K, so at " + rounded(hottest, 5) +
         " K it is a guess. To choose it, give fluid.heat_capacity";
}

/// Whether the model stands for the substance, and not for the user's constants or the paper's.
bool claims_substance(Settings& settings, const NamedFluid& fluid, double temperature) {
  for (const char* key : {"molar_mass", "critical_temperature", "critical_pressure", "a", "b",
                          "segments", "segment_diameter", "segment_energy"}) {
    if (settings.is_given(std::string("fluid.") + key)) return false;
  }
  return !is_paper_argon(settings) ||
         (settings.is_given("fluid.name") && temperature < 0.9 * fluid.critical.temperature);
}

/// Only a Helmholtz energy has a molecule's vibrations. A closed form takes it for rigid.
std::optional<std::string> missing_vibrations(Settings& settings, const EquationOfState& eos,
                                              double temperature) {
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid == nullptr || settings.is_given("fluid.heat_capacity") ||
      settings.get<bool>("fluid.isothermal")) {
    return std::nullopt;
  }
  const double real = fluid->dilute_heat_capacity(temperature);
  const double ours = eos.heat_capacity(1e-15 * fluid->critical.density, temperature) *
                      eos.molecular_mass() / kBoltzmann;
  if (ours > (1 - kGross) * real) return std::nullopt;
  return "with this fluid.eos, a molecule of " + fluid->names.front() +
         " has the heat capacity of a rigid one, " + rounded(ours, 2) + " k_B. At " +
         rounded(temperature, 4) + " K its vibrations raise that to " + rounded(real, 3) +
         ", so the fluid heats and cools too easily. Give fluid.heat_capacity = " +
         rounded(real, 3) + ", or use fluid.eos = pc-saft";
}

/// None if that model has no parameters for the fluid, or no two phases.
std::optional<Coexistence> coexistence_with(const std::string& eos, const NamedFluid& fluid,
                                            double temperature) {
  Settings settings;
  settings.assign("fluid.name", fluid.names.front());
  settings.assign("fluid.eos", eos);
  try {
    return coexistence(*make_equation_of_state(settings), temperature);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// The law `measured` follows the density, so it magnifies a model's error in that of the liquid.
std::optional<std::string> liquid_transport_error(const Settings& settings,
                                                  const EquationOfState& eos,
                                                  const NamedFluid& fluid, const Coexistence& ours,
                                                  const Saturation& real) {
  const double t = ours.temperature;
  Settings copy = settings;
  if (copy.get<std::string>("fluid.transport") != "measured" ||
      !declared_roles(copy).roles.viscosity ||
      t > kHottestTransportFit * fluid.critical.temperature) {
    return std::nullopt;
  }
  const double ratio =
      transport_at(*measured_law(copy, eos), ours.liquid_density, t).shear_viscosity /
      transport_of_real_fluid(fluid, eos, real.liquid_density, t).shear_viscosity;
  if (std::abs(ratio - 1) < kGross) return std::nullopt;
  return "with this fluid.eos, the saturated liquid of " + fluid.names.front() + " at " +
         rounded(t, 6) + " K has " + rounded(ours.liquid_density, 3) +
         " g/cm^3, and the real one " + rounded(real.liquid_density, 3) + ". So its viscosity is " +
         rounded(ratio, 2) +
         " times the real one, and its conductivity is off too. Both are right with " +
         (fluid.is_lennard_jones ? "fluid.eos = pets" : "the parameters that pc-saft has built in");
}

}  // namespace

double least_temperature(const EquationOfState& eos) {
  const auto* model = helmholtz_model(eos);
  return model != nullptr ? model->least_temperature() : 0;
}

std::string below_least_temperature(const EquationOfState& eos) {
  return "below " + rounded(least_temperature(eos)) + " K, where this fluid.eos ends";
}

double checked_temperature(const Settings& settings, const EquationOfState& eos,
                           const std::string& setting, double temperature) {
  if (temperature >= least_temperature(eos)) return temperature;
  settings.refuse(setting,
                  "it is " + below_least_temperature(eos) +
                      ": colder isotherms may have a false second loop (a bare number is in K)");
}

void warn_of_atomic_heat_capacity(Settings& settings) {
  const std::string name = "fluid.heat_capacity";
  const auto* taken = std::get_if<double>(SettingsEditor::value(settings, name));
  if (taken == nullptr || *taken != 1.5 || settings.is_given(name) ||
      settings.get<bool>("fluid.isothermal") ||
      settings.get<std::string>("fluid.eos") == lennard_jones::kModel) {
    return;
  }
  // With another mass, argon's name stands for another substance.
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid != nullptr &&
      std::abs(settings.find<double>("fluid.molar_mass").value_or(fluid->molar_mass) /
                   fluid->molar_mass -
               1) < 0.01) {
    return;
  }
  settings.warn(
      name,
      "that is an atom's, so a fluid of molecules heats and cools too easily. Give "
      "c_p/R - 1, from the molar c_p of the ideal gas at your temperature: at least 2.5 "
      "for a linear molecule, 3 for another, and 7.9 for propane at 300 K. For atoms, give 1.5");
}

Warnings beyond_the_fits(Settings& settings, const EquationOfState& eos,
                         const TransportLaw* transport, const Extremes& states) {
  Warnings found;
  if (const auto text = beyond_transport_fit(transport, states)) found["transport_range"] = *text;
  if (const auto text = beyond_vibration_fit(settings, eos, states.hottest)) {
    found["heat_capacity_range"] = *text;
  }
  if (const auto text = missing_vibrations(settings, eos, states.hottest)) {
    found["rigid_molecule"] = *text;
  }
  return found;
}

std::optional<std::string> better_model(Settings& settings, const EquationOfState& eos,
                                        double temperature, double thinnest, double densest) {
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid == nullptr || !claims_substance(settings, *fluid, temperature)) return std::nullopt;
  const auto real = measured_saturation(*fluid, temperature);
  const auto ours = real ? coexistence(eos, temperature) : std::nullopt;
  if (!real || !ours) return std::nullopt;

  // Far from condensing, any model has the vapour right.
  const bool has_liquid = densest > ours->vapour_density;
  const bool has_vapour = thinnest < ours->liquid_density &&
                          densest > 0.5 * std::min(ours->vapour_density, real->vapour_density);
  const auto liquid_error = [&](const Coexistence& phases) {
    return has_liquid ? std::abs(phases.liquid_density / real->liquid_density - 1) : 0;
  };
  const auto error = [&](const Coexistence& phases) {
    return std::max(liquid_error(phases),
                    has_vapour ? std::abs(phases.vapour_density / real->vapour_density - 1) : 0);
  };
  auto of_transport =
      has_liquid ? liquid_transport_error(settings, eos, *fluid, *ours, *real) : std::nullopt;
  if (error(*ours) < kGross) return of_transport;

  std::string best;
  double least = error(*ours) / 2;
  for (const std::string& name : Registry<EquationOfState>::names()) {
    const auto phases = coexistence_with(name, *fluid, temperature);
    if (!phases || !(error(*phases) < least)) continue;
    best = name;
    least = error(*phases);
  }
  if (best.empty()) return of_transport;
  const bool of_liquid = liquid_error(*ours) >= kGross;
  return "with fluid.eos = " + settings.get<std::string>("fluid.eos") + ", the saturated " +
         (of_liquid ? "liquid" : "vapour") + " of " + fluid->names.front() + " at " +
         rounded(temperature, 6) + " K has " +
         rounded(of_liquid ? ours->liquid_density : ours->vapour_density, 3) +
         " g/cm^3, and the real one " +
         rounded(of_liquid ? real->liquid_density : real->vapour_density, 3) +
         ". fluid.eos = " + best + " is within " + rounded(std::ceil(100 * least)) + "%";
}

}  // namespace binodal

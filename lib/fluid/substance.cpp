// The constants of an equation of state: given, or else those of the named fluid.
#include <binodal/equation_of_state.hpp>
#include <binodal/error.hpp>
#include <binodal/substance.hpp>

#include "base/text.hpp"
#include "fluid/named_fluids.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {
namespace {

const Setting<double> kMolarMass{{
    .name = "fluid.molar_mass",
    .help = "The molar mass. By default the named fluid's.",
    .unit = "g/mol",
    .range = kPositive,
}};
const Setting<double> kHeatCapacity{{
    .name = "fluid.heat_capacity",
    .help =
        "The ideal-gas heat capacity at constant volume, in k_B a molecule. By default that of "
        "a rigid molecule of the named fluid (1.5, 2.5 or 3), to which pets and pc-saft add its "
        "vibrations, and for a custom one an atom's 1.5, with a warning.",
    .range = {.low = 0, .high = 1000, .excludes_low = true},
}};
const Setting<double> kCriticalTemperature{{
    .name = "fluid.critical_temperature",
    .help = "The critical temperature to which a and b are fitted. By default the named fluid's.",
    .unit = "K",
    .range = kPositive,
}};
const Setting<double> kCriticalPressure{{
    .name = "fluid.critical_pressure",
    .help = "The critical pressure to which a and b are fitted. By default the named fluid's.",
    .unit = "dyn/cm^2",
    .range = kPositive,
}};
const Setting<double> kAcentricFactor{{
    .name = "fluid.acentric_factor",
    .help = "Pitzer's acentric factor, for peng-robinson. By default the named fluid's.",
    .range = {.low = -0.4, .high = 2},
}};
const Setting<double> kA{{
    .name = "fluid.a",
    .help = "The attraction of a cubic equation of state, per molecule squared. By default from "
            "the critical constants; for van der Waals argon, the paper's.",
    .unit = "erg cm^3",
    .range = kPositive,
}};
const Setting<double> kB{{
    .name = "fluid.b",
    .help = "The volume that one molecule excludes. By default from the critical constants; for "
            "van der Waals argon, the paper's.",
    .unit = "cm^3",
    .range = kPositive,
}};
const Setting<double> kSegmentDiameter{{
    .name = "fluid.segment_diameter",
    .help = "The sigma of pets or pc-saft. By default the named fluid's.",
    .unit = "cm",
    .range = {.low = 1e-9, .high = 1e-4},
}};
const Setting<double> kSegmentEnergy{{
    .name = "fluid.segment_energy",
    .help = "The epsilon/k_B of pets or pc-saft. By default the named fluid's.",
    .unit = "K",
    .range = {.low = 0.5, .high = 5000},
}};

[[noreturn]] void ask_for(const std::string& what) {
  throw InputError("a custom fluid needs " + what + "; or choose a known one with fluid.name");
}

/// The setting, or else the named fluid's `property`.
double given_or_named(Settings& settings, const Setting<double>& setting,
                      double NamedFluid::*property) {
  if (const NamedFluid* fluid = named_fluid(settings)) {
    return settings.resolve(setting, fluid->*property);
  }
  if (const auto given = settings.find(setting)) return *given;
  ask_for(setting.name());
}

/// a and b, from the critical constants where they are not given.
std::pair<double, double> molecular_constants(Settings& settings, double omega_a, double omega_b) {
  if (is_paper_argon(settings)) {
    return {settings.resolve(kA, paper_argon::kA), settings.resolve(kB, paper_argon::kB)};
  }
  auto temperature = settings.find(kCriticalTemperature);
  auto pressure = settings.find(kCriticalPressure);
  if (const NamedFluid* fluid = named_fluid(settings)) {
    temperature = temperature.value_or(fluid->critical.temperature);
    pressure = pressure.value_or(fluid->critical.pressure);
  }
  if (temperature && pressure) {
    const double volume = kBoltzmann * *temperature / *pressure;
    return {settings.resolve(kA, omega_a * *pressure * volume * volume),
            settings.resolve(kB, omega_b * volume)};
  }
  if (settings.find(kA) && settings.find(kB)) return {settings[kA], settings[kB]};
  ask_for("fluid.critical_temperature and fluid.critical_pressure, or fluid.a and fluid.b");
}

void refuse_contradiction(const Settings& settings, const Setting<double>& setting, double value) {
  const auto given = settings.find(setting);
  if (given && std::abs(*given / value - 1) > 1e-6) {
    settings.refuse(setting, "fluid.a and fluid.b put it at " + rounded(value, 7) +
                                 "; give either those or the critical constants");
  }
}

}  // namespace

Substance::Substance(Settings& settings)
    : molecular_mass(given_or_named(settings, kMolarMass, &NamedFluid::molar_mass) / kAvogadro),
      gas_constant(kBoltzmann / molecular_mass) {
  const NamedFluid* fluid = named_fluid(settings);
  heat_capacity =
      gas_constant * settings.resolve(kHeatCapacity, fluid != nullptr ? fluid->heat_capacity : 1.5);
}

CubicConstants::CubicConstants(Settings& settings, double omega_a, double omega_b) {
  const double mass = Substance(settings).molecular_mass;
  const auto [a, b] = molecular_constants(settings, omega_a, omega_b);
  attraction = a / (mass * mass);
  covolume = b / mass;
  critical_temperature = omega_b * a / (omega_a * b * kBoltzmann);
  critical_pressure = omega_b * kBoltzmann * critical_temperature / b;
  refuse_contradiction(settings, kCriticalTemperature, critical_temperature);
  refuse_contradiction(settings, kCriticalPressure, critical_pressure);
}

std::string substance_name(Settings& settings) {
  const NamedFluid* fluid = named_fluid(settings);
  return fluid != nullptr ? fluid->names.front() : settings.get<std::string>("fluid.name");
}

DiluteGas::DiluteGas(Settings& settings)
    : molecular_mass(given_or_named(settings, kMolarMass, &NamedFluid::molar_mass) / kAvogadro) {
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid == nullptr || settings.is_given(kHeatCapacity.name())) {
    heat_capacity = settings.resolve(kHeatCapacity, 1.5);
  } else {
    heat_capacity = fluid->heat_capacity;
    vibrations = fluid->vibrations;
  }
}

Segment segment_of(Settings& settings, const std::optional<Segment>& known) {
  const std::string name = substance_name(settings);
  if (!known && is_lennard_jones(settings)) {
    settings.refuse("fluid.eos", "it has no parameters for the fluid " + name +
                                     ", whose model is " + lennard_jones::kModel +
                                     ". For spheres of your own, use fluid.name = custom");
  }
  for (const auto* setting : {&kSegmentDiameter, &kSegmentEnergy, &kMolarMass}) {
    if (!is_lennard_jones(settings) || !settings.is_given(setting->name())) continue;
    settings.refuse(*setting,
                    "that of ljts is fixed, since the unit lj and the measured values rest on it. "
                    "Use fluid.name = custom");
  }
  if (known) {
    return {settings.resolve(kSegmentDiameter, known->diameter),
            settings.resolve(kSegmentEnergy, known->energy)};
  }
  if (!settings.find(kSegmentDiameter) || !settings.find(kSegmentEnergy)) {
    settings.refuse("fluid.eos", "it has no parameters for the fluid " + name +
                                     "; give fluid.segment_diameter and fluid.segment_energy");
  }
  return {settings[kSegmentDiameter], settings[kSegmentEnergy]};
}

Segment lennard_jones_segment() { return {lennard_jones::kLength, lennard_jones::kTemperature}; }

double acentric_factor(Settings& settings) {
  return given_or_named(settings, kAcentricFactor, &NamedFluid::acentric_factor);
}

}  // namespace binodal

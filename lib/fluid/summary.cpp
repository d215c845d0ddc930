#include "fluid/summary.hpp"

#include <algorithm>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "fluid/named_fluids.hpp"

namespace binodal {
namespace {

using Section = FluidSummary::Section;
using Entries = std::vector<FluidSummary::Entry>;

constexpr const char* kDensity = "g/cm^3";
constexpr const char* kPressure = "dyn/cm^2";
constexpr double kLeastReducedTemperature =
    0.4;  // of the phase diagram, unless the state is colder

Section identity(Settings& settings, const EquationOfState& eos, std::optional<double> kappa) {
  Entries entries = {{"name", settings.get<std::string>("fluid.name")},
                     {"eos", settings.get<std::string>("fluid.eos")},
                     {"molar_mass", eos.molecular_mass() * kAvogadro, "g/mol"},
                     {"molecular_mass", eos.molecular_mass(), "g"}};
  const auto add_setting = [&](const std::string& key, const std::string& unit) {
    if (const auto value = settings.find<double>("fluid." + key)) {
      entries.push_back({key, *value, unit});
    }
  };
  add_setting("a", "erg cm^3");
  add_setting("b", "cm^3");
  if (std::isfinite(eos.max_density())) {
    entries.push_back({"max_density", eos.max_density(), kDensity});
  }
  if (kappa) entries.push_back({"kappa", *kappa, "cm^7/(g s^2)"});
  return {"fluid", "Fluid", entries};
}

Entries critical_entries(const CriticalPoint& point) {
  return {{"temperature", point.temperature, "K"},
          {"pressure", point.pressure, kPressure},
          {"density", point.density, kDensity}};
}

Section model_critical_point(const EquationOfState& eos, const CriticalPoint& point) {
  Entries entries = critical_entries(point);
  if (const auto phases = coexistence(eos, 0.7 * point.temperature)) {
    entries.push_back({"acentric_factor", -1 - std::log10(phases->pressure / point.pressure)});
  }
  return {"critical", "Critical point", entries};
}

Section measured(const NamedFluid& fluid, std::optional<double> temperature) {
  Entries entries = critical_entries(fluid.critical);
  for (auto& entry : entries) entry.key = "critical_" + entry.key;
  entries.push_back({"acentric_factor", fluid.acentric_factor});
  if (const auto tension = temperature ? fluid.surface_tension(*temperature) : std::nullopt) {
    entries.push_back({"surface_tension", *tension, "dyn/cm"});
  }
  return {"measured", "The real fluid, as measured", entries};
}

Section two_phases(const EquationOfState& eos, const Coexistence& phases) {
  const double t = phases.temperature;
  const double vapour = phases.vapour_density;
  const double liquid = phases.liquid_density;
  return {"coexistence",
          "Coexistence",
          {{"temperature", t, "K"},
           {"pressure", phases.pressure, kPressure},
           {"vapour_density", vapour, kDensity},
           {"liquid_density", liquid, kDensity},
           {"vapour_sound_speed", std::sqrt(sound_speed_squared(eos, vapour, t)), "cm/s"},
           {"liquid_sound_speed", std::sqrt(sound_speed_squared(eos, liquid, t)), "cm/s"},
           {"latent_heat", t * (eos.entropy(vapour, t) - eos.entropy(liquid, t)), "erg/g"},
           {"chemical_potential", phases.chemical_potential, "erg/g"}}};
}

Section stability_limits(const EquationOfState& eos, const Spinodal& limits, double t) {
  return {"spinodal",
          "Spinodal",
          {{"vapour_density", limits.vapour_density, kDensity},
           {"liquid_density", limits.liquid_density, kDensity},
           {"vapour_pressure", eos.pressure(limits.vapour_density, t), kPressure},
           {"liquid_pressure", eos.pressure(limits.liquid_density, t), kPressure}}};
}

Section flat_interface(const EquationOfState& eos, const Coexistence& phases, double kappa) {
  return {"interface",
          "Flat interface (about tanh(x/width); the thickness is from 10% to 90%)",
          {{"surface_tension", surface_tension(eos, phases, kappa), "dyn/cm"},
           {"width", interface_width(eos, phases, kappa), "cm"},
           {"thickness", interface_thickness(eos, phases, kappa), "cm"}}};
}

/// The properties of one state, which are also the columns of the isotherm.
Entries properties(const EquationOfState& eos, double rho, double t) {
  return {{"density", rho, kDensity},
          {"temperature", t, "K"},
          {"pressure", eos.pressure(rho, t), kPressure},
          {"sound_speed", std::sqrt(sound_speed_squared(eos, rho, t)), "cm/s"},
          {"dp_drho", eos.dp_drho(rho, t), "cm^2/s^2"},
          {"dp_dt", eos.dp_dt(rho, t), "dyn/(cm^2 K)"},
          {"heat_capacity", eos.heat_capacity(rho, t), "erg/(g K)"},
          {"isobaric_heat_capacity", isobaric_heat_capacity(eos, rho, t), "erg/(g K)"},
          {"energy", eos.energy(rho, t), "erg/g"},
          {"entropy", eos.entropy(rho, t), "erg/(g K)"},
          {"chemical_potential", chemical_potential(eos, rho, t), "erg/g"}};
}

Section state(const EquationOfState& eos, double density, double temperature) {
  Entries entries = properties(eos, density, temperature);
  entries.insert(entries.begin(), {"phase", phase_name(phase_of(eos, density, temperature))});
  return {"state", "State", entries};
}

/// Appends each of a row's numbers to its column.
void append(Section& table, const Entries& row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (i == table.entries.size()) table.entries.push_back({row[i].key, std::vector<double>()});
    std::get<std::vector<double>>(table.entries[i].value).push_back(std::get<double>(row[i].value));
  }
}

Section phase_diagram(const EquationOfState& eos, const CriticalPoint& critical, double coldest) {
  constexpr int kPoints = 80;
  Section table = {"phase_diagram", "", {}};
  const auto add = [&](const Coexistence& phases, const Spinodal& limits) {
    append(table, {{"temperature", phases.temperature},
                   {"pressure", phases.pressure},
                   {"vapour_density", phases.vapour_density},
                   {"liquid_density", phases.liquid_density},
                   {"spinodal_vapour_density", limits.vapour_density},
                   {"spinodal_liquid_density", limits.liquid_density}});
  };
  for (int i = kPoints; i > 0; --i) {
    // The densities go as √(T_c − T), so this spaces them evenly.
    const double t = std::lerp(critical.temperature, coldest, std::pow(1.0 * i / kPoints, 2));
    const auto phases = coexistence(eos, t);
    const auto limits = spinodal(eos, t);
    if (phases && limits) add(*phases, *limits);
  }
  add({critical.temperature, critical.pressure, 0, critical.density, critical.density},
      {critical.density, critical.density});
  return table;
}

Section profile(const EquationOfState& eos, const Coexistence& phases, double kappa) {
  Section table = {"profile", "", {}};
  for (const ProfilePoint& point : interface_profile(eos, phases, kappa)) {
    append(table, {{"position", point.position}, {"density", point.density}});
  }
  return table;
}

Section isotherm(const EquationOfState& eos, double temperature, double limit) {
  constexpr int kIntervals = 100;
  Section table = {"isotherm", "", {}};
  for (int i = 1; i < kIntervals; ++i) {
    append(table, properties(eos, limit * i / kIntervals, temperature));
  }
  return table;
}

}  // namespace

FluidSummary::FluidSummary(Settings& settings, const EquationOfState& eos,
                           std::optional<double> kappa) {
  const auto temperature = settings.find<double>("initial.temperature");
  const auto density = settings.find<double>("initial.density");
  const auto critical = eos.critical_point();

  sections.push_back(identity(settings, eos, kappa));
  if (critical) sections.push_back(model_critical_point(eos, *critical));
  if (const NamedFluid* fluid = named_fluid(settings)) {
    sections.push_back(measured(*fluid, temperature));
  }
  if (critical) {
    const double coldest = std::min(kLeastReducedTemperature * critical->temperature,
                                    0.9 * temperature.value_or(critical->temperature));
    sections.push_back(phase_diagram(eos, *critical, coldest));
  }
  if (!temperature) return;

  const auto phases = coexistence(eos, *temperature);
  if (phases) sections.push_back(two_phases(eos, *phases));
  if (const auto limits = spinodal(eos, *temperature)) {
    sections.push_back(stability_limits(eos, *limits, *temperature));
  }
  if (phases && kappa && *kappa > 0) {
    sections.push_back(flat_interface(eos, *phases, *kappa));
    sections.push_back(profile(eos, *phases, *kappa));
  }
  if (density && *density < eos.max_density()) {
    sections.push_back(state(eos, *density, *temperature));
  }
  if (std::isfinite(eos.max_density())) {
    sections.push_back(isotherm(eos, *temperature, eos.max_density()));
  } else if (density) {
    sections.push_back(isotherm(eos, *temperature, 2 * *density));
  }
}

}  // namespace binodal

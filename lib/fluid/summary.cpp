#include "fluid/summary.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "fluid/lennard_jones_units.hpp"
#include "fluid/limits.hpp"
#include "fluid/make_transport.hpp"
#include "fluid/summary_sections.hpp"
#include "fluid/transport.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {
namespace {

using namespace summary;
using Entries = std::vector<Entry>;

constexpr double kLeastReducedTemperature =
    0.4;  // of the phase diagram, unless the state is colder

Section identity(const Subject& model) {
  const auto& [settings, eos, transport, kappa] = model;
  Entries entries = {{"name", settings.get<std::string>("fluid.name")},
                     {"eos", settings.get<std::string>("fluid.eos")},
                     {"molar_mass", eos.molecular_mass() * kAvogadro, "g/mol"},
                     {"molecular_mass", eos.molecular_mass(), "g"}};
  const auto add_setting = [&](const std::string& key, const std::string& unit) {
    if (const auto value = model.settings.find<double>("fluid." + key)) {
      entries.push_back({key, *value, unit});
    }
  };
  add_setting("a", "erg cm^3");
  add_setting("b", "cm^3");
  if (settings.is_given("fluid.parameter_file")) {
    add_setting("segments", "");
    add_setting("segment_diameter", "cm");
    add_setting("segment_energy", "K");
    if (settings.get<double>("fluid.association_volume") > 0) {
      add_setting("association_volume", "");
      add_setting("association_energy", "K");
      add_setting("sites_a", "");
      add_setting("sites_b", "");
    }
  }
  if (std::isfinite(eos.max_density())) {
    entries.push_back({"max_density", eos.max_density(), kDensity});
  }
  if (least_temperature(eos) > 0) {
    entries.push_back({"min_temperature", least_temperature(eos), "K"});
  }
  if (kappa) entries.push_back({"kappa", kappa->scale, "cm^7/(g s^2)"});
  if (kappa && kappa->law != nullptr) {
    const auto knee = kappa->law->knee();
    entries.push_back(knee ? Entry{"kappa_knee", *knee, kDensity}
                           : Entry{"kappa_law", settings.get<std::string>("fluid.kappa_law")});
  }
  if (transport != nullptr) {
    entries.push_back({"transport", settings.get<std::string>("fluid.transport")});
  }
  return {"fluid", "Fluid", entries};
}

Section lennard_jones_units() {
  using lennard_jones::unit_of;
  return {"lennard_jones",
          "The unit lj",
          {{"mass", unit_of({1}), "g"},
           {"length", unit_of({0, 1}), "cm"},
           {"time", unit_of({0, 0, 1}), "s"},
           {"temperature", unit_of({0, 0, 0, 1}), "K"},
           {"energy", unit_of({1, 2, -2}), "erg"},
           {"velocity", unit_of({0, 1, -1}), "cm/s"},
           {"density", unit_of({1, -3}), kDensity},
           {"pressure", unit_of({1, -1, -2}), kPressure},
           {"surface_tension", unit_of({1, 0, -2}), "dyn/cm"}}};
}

Section model_critical_point(const EquationOfState& eos, const CriticalPoint& point) {
  Entries entries = {{"temperature", point.temperature, "K"},
                     {"pressure", point.pressure, kPressure},
                     {"density", point.density, kDensity}};
  if (const double omega = model_acentric_factor(eos); !std::isnan(omega)) {
    entries.push_back({"acentric_factor", omega});
  }
  return {"critical", "Critical point", entries};
}

void add_transport(Entries& entries, const Subject& model, const std::string& prefix, double rho,
                   double t) {
  if (model.transport == nullptr) return;
  const auto [shear, bulk, conductivity] = transport_at(*model.transport, rho, t);
  for (const Entry& entry : {Entry{prefix + "shear_viscosity", shear, kViscosity},
                             Entry{prefix + "bulk_viscosity", bulk, kViscosity},
                             Entry{prefix + "conductivity", conductivity, kConductivity}}) {
    if (!std::isnan(std::get<double>(entry.value))) entries.push_back(entry);
  }
}

Section two_phases(const Subject& model, const Coexistence& phases) {
  const EquationOfState& eos = model.eos;
  const double t = phases.temperature;
  const double vapour = phases.vapour_density;
  const double liquid = phases.liquid_density;
  Entries entries = {
      {"temperature", t, "K"},
      {"pressure", phases.pressure, kPressure},
      {"vapour_density", vapour, kDensity},
      {"liquid_density", liquid, kDensity},
      {"vapour_sound_speed", std::sqrt(sound_speed_squared(eos, vapour, t)), "cm/s"},
      {"liquid_sound_speed", std::sqrt(sound_speed_squared(eos, liquid, t)), "cm/s"},
      {"latent_heat", t * (eos.entropy(vapour, t) - eos.entropy(liquid, t)), "erg/g"},
      {"chemical_potential", phases.chemical_potential, "erg/g"}};
  add_transport(entries, model, "vapour_", vapour, t);
  add_transport(entries, model, "liquid_", liquid, t);
  return {"coexistence", "Coexistence", entries};
}

Section stability_limits(const EquationOfState& eos, const Spinodal& limits, double t) {
  return {"spinodal",
          "Spinodal",
          {{"vapour_density", limits.vapour_density, kDensity},
           {"liquid_density", limits.liquid_density, kDensity},
           {"vapour_pressure", eos.pressure(limits.vapour_density, t), kPressure},
           {"liquid_pressure", eos.pressure(limits.liquid_density, t), kPressure}}};
}

Section flat_interface(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa) {
  return {"interface",
          "Flat interface (about tanh(x/width); the thickness is from 10% to 90%)",
          {{"surface_tension", surface_tension(eos, phases, kappa), "dyn/cm"},
           {"width", interface_width(eos, phases, kappa), "cm"},
           {"thickness", interface_thickness(eos, phases, kappa), "cm"},
           {"tolman_length", tolman_length(eos, phases, kappa), "cm"}}};
}

/// The properties of one state, which are also the columns of the isotherm.
Entries properties(const Subject& model, double rho, double t) {
  const EquationOfState& eos = model.eos;
  Entries entries = {{"density", rho, kDensity},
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
  add_transport(entries, model, "", rho, t);
  return entries;
}

Section state(const Subject& model, double density, double temperature) {
  Entries entries = properties(model, density, temperature);
  entries.insert(entries.begin(), {"phase", phase_name(phase_of(model.eos, density, temperature))});
  return {"state", "State", entries};
}

Section phase_diagram(const EquationOfState& eos, const CriticalPoint& critical, double coldest) {
  constexpr int kPoints = 80;
  Section table = {"phase_diagram", "", {}};
  const auto add = [&](const Coexistence& phases, const Spinodal& limits) {
    append(table, {{"temperature", phases.temperature, "K"},
                   {"pressure", phases.pressure, kPressure},
                   {"vapour_density", phases.vapour_density, kDensity},
                   {"liquid_density", phases.liquid_density, kDensity},
                   {"spinodal_vapour_density", limits.vapour_density, kDensity},
                   {"spinodal_liquid_density", limits.liquid_density, kDensity}});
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

Section profile(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa) {
  Section table = {"profile", "", {}};
  for (const ProfilePoint& point : interface_profile(eos, phases, kappa)) {
    append(table, {{"position", point.position, "cm"}, {"density", point.density, kDensity}});
  }
  return table;
}

Section isotherm(const Subject& model, double temperature, double limit) {
  constexpr int kIntervals = 100;
  Section table = {"isotherm", "", {}};
  for (int i = 1; i < kIntervals; ++i) {
    append(table, properties(model, limit * i / kIntervals, temperature));
  }
  return table;
}

/// Null if the settings do not determine it. A coefficient that they leave open is NaN.
std::unique_ptr<TransportLaw> known_transport(Settings& settings, const EquationOfState& eos) {
  try {
    return make_transport(settings, eos, NAN);
  } catch (const InputError&) {
    return nullptr;
  }
}

}  // namespace

void summary::append(Section& table, const Entries& row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (i == table.entries.size()) {
      table.entries.push_back({row[i].key, std::vector<double>(), row[i].unit});
    }
    std::get<std::vector<double>>(table.entries[i].value).push_back(std::get<double>(row[i].value));
  }
}

FluidSummary::FluidSummary(Settings& settings, const EquationOfState& eos,
                           std::optional<Kappa> kappa) {
  const auto temperature = settings.find<double>("initial.temperature");
  const auto density = settings.find<double>("initial.density");
  const auto critical = eos.critical_point();

  Settings with_transport = settings;
  const auto transport = known_transport(with_transport, eos);
  const Subject model = {with_transport, eos, transport.get(), kappa};
  const auto add_all = [&](const std::vector<Section>& more) {
    sections.insert(sections.end(), more.begin(), more.end());
  };

  sections.push_back(identity(model));
  if (has_lennard_jones_units(settings)) sections.push_back(lennard_jones_units());
  if (critical) sections.push_back(model_critical_point(eos, *critical));
  if (const NamedFluid* fluid = named_fluid(settings))
    add_all(measured(model, *fluid, temperature));
  if (critical) {
    const double coldest = std::min(kLeastReducedTemperature * critical->temperature,
                                    0.9 * temperature.value_or(critical->temperature));
    sections.push_back(phase_diagram(eos, *critical, std::max(coldest, least_temperature(eos))));
  }
  if (!temperature) return;

  const auto phases = coexistence(eos, *temperature);
  if (phases) sections.push_back(two_phases(model, *phases));
  if (const auto limits = spinodal(eos, *temperature)) {
    sections.push_back(stability_limits(eos, *limits, *temperature));
  }
  if (phases && kappa && kappa->scale > 0) {
    sections.push_back(flat_interface(eos, *phases, *kappa));
    sections.push_back(profile(eos, *phases, *kappa));
  }
  if (density && *density < eos.max_density()) {
    sections.push_back(state(model, *density, *temperature));
    add_all(nucleus(model, *density, *temperature));
  }
  if (std::isfinite(eos.max_density())) {
    sections.push_back(isotherm(model, *temperature, eos.max_density()));
  } else if (density) {
    sections.push_back(isotherm(model, *temperature, 2 * *density));
  }
}

}  // namespace binodal

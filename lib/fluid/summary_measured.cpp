// The real fluid beside the model.
#include <binodal/substance.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "fluid/make_transport.hpp"
#include "fluid/saturation.hpp"
#include "fluid/summary_sections.hpp"

namespace binodal::summary {
namespace {

/// The measured values, and under the same keys the model's errors.
class Comparison {
 public:
  /// `model` is NaN if the model has no such value.
  void add(const std::string& key, double real, const std::string& unit, double model) {
    add_with_error({key, real, unit}, model / real - 1, 100, "%");
  }
  /// For a number that may be near zero, whose error is a difference.
  void add_absolute(const std::string& key, double real, double model) {
    add_with_error({key, real}, model - real, 1, "");
  }
  [[nodiscard]] std::vector<Section> sections() const { return {measured_, errors_}; }

 private:
  void add_with_error(Entry entry, double error, double scale, const std::string& sign) {
    if (std::isfinite(error)) {
      errors_.entries.push_back({entry.key, error});
      std::array<char, 32> text = {};
      std::snprintf(text.data(), text.size(), "%+.*f", scale > 1 ? 1 : 3, scale * error);
      entry.remark = "model " + (text.data() + sign);
    }
    measured_.entries.push_back(entry);
  }

  Section measured_ = {"measured", "The real fluid, as measured, and the model's error", {}};
  Section errors_ = {"error", "", {}};
};

/// c_v/k_B of a molecule of the dilute gas.
double dilute_heat_capacity(const NamedFluid& fluid, double temperature) {
  double sum = fluid.heat_capacity;
  for (const Vibration& vibration : fluid.vibrations) {
    if (vibration.count == 0) continue;
    const double x = vibration.temperature / (2 * temperature);
    sum += vibration.count * std::pow(x / std::sinh(x), 2);
  }
  return sum;
}

void compare_transport(Comparison& comparison, const Subject& model, const Saturation& real,
                       const std::optional<Coexistence>& phases, double temperature) {
  Settings settings = model.settings;
  const auto law =
      Registry<TransportLaw>::create("measured", {settings, model.eos, {}}, "fluid.transport");
  const auto compare = [&](const std::string& phase, double density, double model_density) {
    const auto measured = transport_at(*law, density, temperature);
    const auto ours = phases && model.transport != nullptr
                          ? transport_at(*model.transport, model_density, temperature)
                          : TransportCoefficients<double>{NAN, NAN, NAN};
    comparison.add(phase + "_shear_viscosity", measured.shear_viscosity, kViscosity,
                   ours.shear_viscosity);
    comparison.add(phase + "_conductivity", measured.conductivity, kConductivity,
                   ours.conductivity);
  };
  compare("vapour", real.vapour_density, phases ? phases->vapour_density : NAN);
  compare("liquid", real.liquid_density, phases ? phases->liquid_density : NAN);
}

void compare_at(Comparison& comparison, const Subject& model, const NamedFluid& fluid,
                double temperature) {
  const EquationOfState& eos = model.eos;
  const auto phases = coexistence(eos, temperature);
  if (const auto tension = fluid.surface_tension(temperature)) {
    comparison.add("surface_tension", *tension, "dyn/cm",
                   phases && model.kappa > 0 ? surface_tension(eos, *phases, *model.kappa) : NAN);
  }
  comparison.add(
      "dilute_heat_capacity",
      dilute_heat_capacity(fluid, temperature) * kBoltzmann * kAvogadro / fluid.molar_mass,
      "erg/(g K)", eos.heat_capacity(1e-15 * fluid.critical.density, temperature));
  const auto real = measured_saturation(fluid, temperature);
  if (!real) return;
  const Coexistence ours = phases.value_or(Coexistence{NAN, NAN, NAN, NAN, NAN});
  comparison.add("vapour_pressure", real->pressure, kPressure, ours.pressure);
  comparison.add("vapour_density", real->vapour_density, kDensity, ours.vapour_density);
  comparison.add("liquid_density", real->liquid_density, kDensity, ours.liquid_density);
  compare_transport(comparison, model, *real, phases, temperature);
}

}  // namespace

double model_acentric_factor(const EquationOfState& eos) {
  const auto critical = eos.critical_point();
  const auto phases = critical ? coexistence(eos, 0.7 * critical->temperature) : std::nullopt;
  return phases && critical ? -1 - std::log10(phases->pressure / critical->pressure) : NAN;
}

std::vector<Section> measured(const Subject& model, const NamedFluid& fluid,
                              std::optional<double> temperature) {
  const CriticalPoint& real = fluid.critical;
  const CriticalPoint ours = model.eos.critical_point().value_or(CriticalPoint{NAN, NAN, NAN});
  Comparison comparison;
  comparison.add("critical_temperature", real.temperature, "K", ours.temperature);
  comparison.add("critical_pressure", real.pressure, kPressure, ours.pressure);
  comparison.add("critical_density", real.density, kDensity, ours.density);
  comparison.add_absolute("acentric_factor", fluid.acentric_factor,
                          model_acentric_factor(model.eos));
  if (temperature) compare_at(comparison, model, fluid, *temperature);
  return comparison.sections();
}

}  // namespace binodal::summary

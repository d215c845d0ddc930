// The real fluid beside the model.
#include <binodal/substance.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "fluid/real_transport.hpp"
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
  /// For one that is beyond the measurements, against which the model has no error.
  void add_extrapolated(const std::string& key, double value, const std::string& unit) {
    measured_.entries.push_back({key, value, unit, "extrapolated"});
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

/// The law `measured` is a fit, and too rough to judge a model by.
std::optional<Section> fitted_transport(const Subject& model, const NamedFluid& fluid,
                                        double temperature) {
  const auto real = measured_saturation(fluid, temperature);
  if (!real || temperature > kHottestTransportFit * fluid.critical.temperature) return std::nullopt;
  const auto vapour = transport_of_real_fluid(fluid, model.eos, real->vapour_density, temperature);
  const auto liquid = transport_of_real_fluid(fluid, model.eos, real->liquid_density, temperature);
  return Section{"fitted",
                 "The transport fit at the measured densities (within 10% at 0.8 T_c, and 20% at "
                 "0.95 T_c)",
                 {{"vapour_shear_viscosity", vapour.shear_viscosity, kViscosity},
                  {"vapour_conductivity", vapour.conductivity, kConductivity},
                  {"liquid_shear_viscosity", liquid.shear_viscosity, kViscosity},
                  {"liquid_conductivity", liquid.conductivity, kConductivity}}};
}

void compare_at(Comparison& comparison, const Subject& model, const NamedFluid& fluid,
                double temperature) {
  const EquationOfState& eos = model.eos;
  const auto phases = coexistence(eos, temperature);
  const bool is_frozen = temperature < fluid.triple_temperature;
  if (const auto tension = fluid.surface_tension(temperature); tension && is_frozen) {
    comparison.add_extrapolated("surface_tension", *tension, "dyn/cm");
  } else if (tension) {
    comparison.add("surface_tension", *tension, "dyn/cm",
                   phases && model.kappa && model.kappa->scale > 0
                       ? surface_tension(eos, *phases, *model.kappa)
                       : NAN);
  }
  if (!is_frozen && temperature <= fluid.hottest_vibration_fit) {
    comparison.add(
        "dilute_heat_capacity",
        fluid.dilute_heat_capacity(temperature) * kBoltzmann * kAvogadro / fluid.molar_mass,
        "erg/(g K)", eos.heat_capacity(1e-15 * fluid.critical.density, temperature));
  }
  const auto real = measured_saturation(fluid, temperature);
  if (!real) return;
  const Coexistence ours = phases.value_or(Coexistence{NAN, NAN, NAN, NAN, NAN});
  comparison.add("vapour_pressure", real->pressure, kPressure, ours.pressure);
  comparison.add("vapour_density", real->vapour_density, kDensity, ours.vapour_density);
  comparison.add("liquid_density", real->liquid_density, kDensity, ours.liquid_density);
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
  if (!temperature) return comparison.sections();
  compare_at(comparison, model, fluid, *temperature);
  std::vector<Section> sections = comparison.sections();
  if (const auto fit = fitted_transport(model, fluid, *temperature)) sections.push_back(*fit);
  return sections;
}

}  // namespace binodal::summary

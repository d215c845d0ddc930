// Tabulated values come from an independent implementation.
#include <gtest/gtest.h>

#include <binodal/equation_of_state.hpp>
#include <binodal/error.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>
#include <functional>
#include <limits>

#include "fluid/make_fluid.hpp"
#include "fluid/named_fluids.hpp"

namespace binodal {
namespace {

constexpr double kPaperTemperature = 145.85;
constexpr const char* kViscosities = "shear_viscosity = 1e-3\nbulk_viscosity = 2e-3\n";
const std::vector<std::string> kCubics = {"van-der-waals", "peng-robinson"};

std::unique_ptr<EquationOfState> eos_of(const std::string& name, const std::string& model) {
  Settings settings = Settings::from_text("[fluid]\nname = " + name + "\neos = " + model);
  return make_equation_of_state(settings);
}

/// `text` continues the section [fluid].
Fluid fluid_of(const std::string& text) {
  Settings settings = Settings::from_text("[fluid]\n" + text);
  return make_fluid(settings);
}

template <class T>
T required(const std::optional<T>& value) {
  if (!value) throw Error("there is no value");
  return *value;
}

void expect_refusal(const std::string& text, const std::string& naming) {
  try {
    fluid_of(text);
    ADD_FAILURE() << "accepted: " << text;
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find(naming), std::string::npos) << error.what();
  }
}

/// Of fourth order.
double derivative(const std::function<double(double)>& f, double x) {
  const double h = 1e-4 * x;
  return (8 * (f(x + h) - f(x - h)) - (f(x + 2 * h) - f(x - 2 * h))) / (12 * h);
}

bool describes(const std::string& model, const std::string& name) {
  if (model == "pets") return name == "ljts" || name == "argon";
  return model != "pc-saft" || name != "ljts";
}

/// Calls `check` for gas, two-phase and dense states of every fluid under every equation of state.
void for_all_states(const std::function<void(const EquationOfState&, double, double)>& check) {
  for (const std::string& model : Registry<EquationOfState>::names()) {
    for (const NamedFluid& fluid : named_fluids()) {
      if (!describes(model, fluid.names.front())) continue;
      SCOPED_TRACE(model + " " + fluid.names.front());
      const auto eos = eos_of(fluid.names.front(), model);
      for (const double density : {0.01, 0.4, 1.0, 1.5}) {
        for (const double temperature : {0.5, 0.95, 3.0}) {
          check(*eos, density * fluid.critical.density, temperature * fluid.critical.temperature);
        }
      }
    }
  }
}

TEST(EquationOfState, IsConsistentUnderDifferentiation) {
  for_all_states([](const EquationOfState& eos, double rho, double t) {
    const double r = kBoltzmann / eos.molecular_mass();
    const double dp_dt = derivative([&](double x) { return eos.pressure(rho, x); }, t);
    const double dp_drho = derivative([&](double x) { return eos.pressure(x, t); }, rho);
    const double de_dt = derivative([&](double x) { return eos.energy(rho, x); }, t);
    const double de_drho = derivative([&](double x) { return eos.energy(x, t); }, rho);
    const double ds_dt = derivative([&](double x) { return eos.entropy(rho, x); }, t);
    const double ds_drho = derivative([&](double x) { return eos.entropy(x, t); }, rho);
    constexpr double kTolerance = 1e-8;
    EXPECT_NEAR(eos.dp_dt(rho, t), dp_dt, kTolerance * rho * r);
    EXPECT_NEAR(eos.dp_drho(rho, t), dp_drho, kTolerance * r * t);
    EXPECT_NEAR(eos.heat_capacity(rho, t), de_dt, kTolerance * r);
    // de = T ds + P dρ/ρ², and Maxwell's relation
    EXPECT_NEAR(de_dt, t * ds_dt, kTolerance * r);
    EXPECT_NEAR(rho * (de_drho - t * ds_drho), eos.pressure(rho, t) / rho, kTolerance * r * t);
    EXPECT_NEAR(-rho * rho * ds_drho, dp_dt, kTolerance * rho * r);
  });
}

TEST(EquationOfState, RowsMatchTheScalarFunctionsInEveryLane) {
  for_all_states([](const EquationOfState& eos, double rho, double t) {
    constexpr int kCount = 2 * kLanes;
    using Row = std::array<double, kCount>;
    const double thermal = kBoltzmann * t / eos.molecular_mass();
    std::optional<std::array<double, 5>> first;
    for (int lane = 0; lane < kCount; ++lane) {
      Row density;
      for (int i = 0; i < kCount; ++i) density[i] = i % 3 == 0 ? std::nan("") : 1e9 * (i % 3 - 1.5);
      Row row = {};
      density[lane] = rho;
      row[lane] = t;
      Row pressure;
      Row speed_squared;
      Row c_v;
      eos.response(kCount, density.data(), row.data(), speed_squared.data(), c_v.data());
      eos.energies(kCount, density.data(), row.data(), row.data());
      const double energy = row[lane];
      eos.temperature_and_pressure(kCount, density.data(), row.data(), row.data(), pressure.data());
      const std::array all = {energy, row[lane], pressure[lane], speed_squared[lane], c_v[lane]};
      EXPECT_EQ(all, first.value_or(all));
      first = all;
    }
    const auto [energy, temperature, pressure, speed_squared, c_v] = required(first);
    EXPECT_NEAR(energy, eos.energy(rho, t), 1e-13 * thermal);
    EXPECT_NEAR(temperature, t, 1e-13 * t);
    EXPECT_NEAR(pressure, eos.pressure(rho, t), 1e-12 * rho * thermal);
    EXPECT_NEAR(speed_squared, sound_speed_squared(eos, rho, t), 1e-12 * thermal);
    EXPECT_NEAR(c_v / eos.heat_capacity(rho, t), 1, 1e-13);
  });
}

TEST(EquationOfState, TooLittleEnergyNeverGivesAPositiveTemperature) {
  for (const std::string model : {"van-der-waals", "peng-robinson", "ideal-gas"}) {
    const auto eos = eos_of("water", model);
    for (const double deficit : {1e3, 1e9, 1e12}) {
      std::vector<double> row(kLanes, eos->energy(0.3, 0) - deficit);
      std::vector<double> pressure(kLanes);
      const std::vector<double> density(kLanes, 0.3);
      eos->temperature_and_pressure(kLanes, density.data(), row.data(), row.data(),
                                    pressure.data());
      EXPECT_FALSE(row[0] > 0) << model;
    }
  }
}

TEST(EquationOfState, VectorLogarithmIsAccurate) {
  for (int i = -40000; i <= 40000; ++i) {
    const double x = std::exp(1e-11 * i * i * i);
    const double expected = std::log(x);
    ASSERT_NEAR(log(broadcast(x))[0], expected, 8e-16 * std::abs(expected)) << x;
  }
}

TEST(EquationOfState, CubicsHaveTheMeasuredCriticalPoint) {
  for (const std::string& model : kCubics) {
    const auto eos = eos_of("co2", model);
    const auto [rho, t, pressure] = required(eos->critical_point());
    EXPECT_NEAR(t, 304.1282, 1e-10);
    EXPECT_NEAR(eos->pressure(rho, t) / 7.3773e7, 1, 1e-13);
    EXPECT_NEAR(pressure / 7.3773e7, 1, 1e-13);
    EXPECT_NEAR(eos->dp_drho(rho, t), 0, 1e-12 * pressure / rho);
    EXPECT_NEAR(derivative([&, t = t](double x) { return eos->dp_drho(x, t); }, rho), 0,
                1e-9 * pressure / (rho * rho));
  }
}

TEST(Coexistence, VanDerWaalsMatchesTheTable) {
  const auto eos = eos_of("argon", "van-der-waals");
  const CriticalPoint critical = required(eos->critical_point());
  EXPECT_NEAR(critical.density, 0.416025, 1e-6);
  EXPECT_NEAR(critical.temperature, 150.8504, 1e-4);
  EXPECT_NEAR(critical.pressure, 4.89820e7, 1e2);
  for (const auto& [t, pressure, liquid, vapour] :
       {std::array{0.99, 0.960479061, 1.203493895, 0.804535449},
        std::array{0.90, 0.646998352, 1.657270212, 0.425741638},
        std::array{0.70, 0.200458467, 2.140442549, 0.128022302}}) {
    const Coexistence phases = required(coexistence(*eos, t * critical.temperature));
    EXPECT_NEAR(phases.pressure / critical.pressure, pressure, 1e-9);
    EXPECT_NEAR(phases.liquid_density / critical.density, liquid, 1e-9);
    EXPECT_NEAR(phases.vapour_density / critical.density, vapour, 1e-9);
    // On the spinodal, 4T = ρ (3 − ρ)² in critical units.
    const Spinodal limits = required(spinodal(*eos, phases.temperature));
    for (const double density : {limits.vapour_density, limits.liquid_density}) {
      const double reduced = density / critical.density;
      EXPECT_NEAR(reduced * std::pow(3 - reduced, 2), 4 * t, 1e-13);
    }
  }
}

TEST(Coexistence, HoldsFromColdToNearlyCritical) {
  for (const std::string& model : kCubics) {
    const auto eos = eos_of("water", model);
    const CriticalPoint critical = required(eos->critical_point());
    for (const double reduced : {0.1, 0.3, 0.46, 0.8, 0.999, 1 - 1e-5, 1 - 2e-7}) {
      SCOPED_TRACE(model + " " + std::to_string(reduced));
      const double t = reduced * critical.temperature;
      const Coexistence phases = required(coexistence(*eos, t));
      EXPECT_NEAR(eos->pressure(phases.liquid_density, t), phases.pressure,
                  1e-10 * critical.pressure);
      EXPECT_NEAR(chemical_potential(*eos, phases.liquid_density, t), phases.chemical_potential,
                  1e-10 * critical.pressure / critical.density);
      EXPECT_LT(phases.vapour_density, critical.density);
      // Whatever its shape, an interface is about two widths thick.
      EXPECT_NEAR(interface_thickness(*eos, phases, 1) / interface_width(*eos, phases, 1), 2.2,
                  0.3);
    }
    for (const double reduced : {-1.0, 0.0, 1e-3, 1.0, 2.0}) {
      EXPECT_FALSE(coexistence(*eos, reduced * critical.temperature));
    }
  }
}

TEST(Coexistence, PhasesFollowOneAnotherAlongAnIsotherm) {
  const auto eos = eos_of("argon", "van-der-waals");
  const std::map<double, std::string> phases = {{0.271, "vapour"},
                                                {0.272, "metastable vapour"},
                                                {0.416, "unstable"},
                                                {0.571, "metastable liquid"},
                                                {0.572, "liquid"}};
  for (const auto& [density, name] : phases) {
    EXPECT_EQ(phase_name(phase_of(*eos, density, kPaperTemperature)), name);
  }
  EXPECT_EQ(phase_of(*eos, 0.416, 151), Phase::kSupercritical);
  EXPECT_EQ(phase_of(*eos_of("argon", "ideal-gas"), 0.416, 100), Phase::kGas);
}

TEST(SquareGradient, ArgonMatchesTheTable) {
  const Fluid fluid = fluid_of("");
  const Coexistence phases = required(coexistence(*fluid.eos, kPaperTemperature));
  EXPECT_NEAR(phases.vapour_density, 0.271432, 1e-6);
  EXPECT_NEAR(phases.liquid_density, 0.571785, 1e-6);
  EXPECT_NEAR(surface_tension(*fluid.eos, phases, fluid.kappa), 0.568487, 1e-6);
  EXPECT_NEAR(surface_tension(*fluid.eos, phases, 0.736e-6), 0.138500, 1e-6);
  EXPECT_NEAR(interface_width(*fluid.eos, phases, fluid.kappa), 6.56e-7, 1e-9);
  EXPECT_EQ(grand_potential_excess(*fluid.eos, phases, 0.27), 0);
  EXPECT_EQ(grand_potential_excess(*fluid.eos, phases, 0.58), 0);
}

TEST(SquareGradient, ReachesTheLandauLimit) {
  const auto eos = eos_of("argon", "van-der-waals");
  const CriticalPoint critical = required(eos->critical_point());
  constexpr double kDistance = 1e-5;
  const Coexistence phases = required(coexistence(*eos, (1 - kDistance) * critical.temperature));
  // Δω = (3/8) P_c (φ² − 4t)², with φ = ρ/ρ_c − 1 and t = 1 − T/T_c
  const double width = critical.density / std::sqrt(3 * critical.pressure * kDistance);
  EXPECT_NEAR(interface_width(*eos, phases, 1) / width, 1, 1e-3);
  for (const auto& [position, density] : interface_profile(*eos, phases, 1)) {
    const double phi = (density / critical.density - 1) / (2 * std::sqrt(kDistance));
    EXPECT_NEAR(phi, std::tanh(position / width), 2e-3);
  }
}

TEST(MakeFluid, KappaGivesTheWantedOrTheMeasuredTension) {
  const std::string co2 = std::string(kViscosities) + "conductivity = 1\nname = CO2\n";
  const std::string at = "\n[initial]\ntemperature = 290";
  const auto tension = [](const Fluid& fluid) {
    return surface_tension(*fluid.eos, required(coexistence(*fluid.eos, 290)), fluid.kappa);
  };
  EXPECT_NEAR(tension(fluid_of(co2 + "surface_tension = 3" + at)), 3, 1e-12);
  EXPECT_NEAR(tension(fluid_of(co2 + "eos = peng-robinson" + at)),
              78.63 * std::pow(1 - 290 / 304.1282, 1.254), 1e-12);
  EXPECT_EQ(fluid_of(co2 + "kappa = 2e-6" + at).kappa, 2e-6);
  EXPECT_EQ(fluid_of(co2 + "eos = ideal-gas").kappa, 0);
  EXPECT_EQ(fluid_of(co2 + "[physics]\nterms = euler viscous heat").kappa, 0);
  expect_refusal(co2, "initial.temperature");
  expect_refusal(co2 + "[initial]\ntemperature = 305", "fluid.kappa");
  expect_refusal(co2 + "surface_tension = 3\nkappa = 1e-9" + at, "only one");
  expect_refusal("surface_tension = 3" + at, "do not coexist");
  // The model has two phases here, and the real fluid has not.
  expect_refusal(
      "name = xenon\ncritical_temperature = 295\n[physics]\nterms = korteweg\n"
      "[initial]\ntemperature = 290",
      "no measured surface tension");
}

TEST(MakeFluid, AsksOnlyForWhatTheActiveTermsUse) {
  const std::string water = "name = water\nkappa = 1e-6\n";
  EXPECT_FALSE(fluid_of(water).transport->uniform());
  expect_refusal(water + "transport = constant",
                 "fluid.shear_viscosity, fluid.bulk_viscosity, fluid.conductivity");
  expect_refusal(water + kViscosities, "give fluid.conductivity");
  EXPECT_NO_THROW(fluid_of(water + kViscosities + "[physics]\nterms = euler viscous"));
  EXPECT_NO_THROW(fluid_of(water + "conductivity = 1\n[physics]\nterms = heat"));
  EXPECT_NO_THROW(
      fluid_of(water + kViscosities + "isothermal = true\n[initial]\ntemperature = 600"));
}

TEST(MakeFluid, OwnCriticalConstantsInheritNothingFromArgon) {
  const std::string critical = "critical_temperature = 44.4\ncritical_pressure = 2.66e7\n";
  const std::string neon = critical + "molar_mass = 20.18\n";
  const std::string euler = "[physics]\nterms = euler";
  const CriticalPoint point = required(fluid_of(neon + euler).eos->critical_point());
  EXPECT_NEAR(point.temperature, 44.4, 1e-12);
  EXPECT_NEAR(point.pressure, 2.66e7, 1e-6);
  expect_refusal(critical + euler, "fluid.molar_mass");
  expect_refusal(neon, "fluid.shear_viscosity");
  expect_refusal(neon + "[physics]\nterms = korteweg", "fluid.kappa");
  expect_refusal(neon + "eos = peng-robinson\n" + euler, "fluid.acentric_factor");
  expect_refusal(neon + "a = 1e-36\n" + euler, "fluid.critical_temperature");
  expect_refusal("critical_temperature = 44.4\nmolar_mass = 20", "fluid.critical_pressure");
}

TEST(MakeFluid, SettingsOverrideTheNamedFluid) {
  const Fluid fluid = fluid_of("a = 4e-36\nb = 6e-23\nmolar_mass = 20\nheat_capacity = 2.5");
  const double mass = 20 / kAvogadro;
  const double n = 0.1 / mass;
  EXPECT_NEAR(
      fluid.eos->pressure(0.1, 300) / (n * kBoltzmann * 300 / (1 - 6e-23 * n) - 4e-36 * n * n), 1,
      1e-14);
  EXPECT_DOUBLE_EQ(fluid.eos->heat_capacity(0.1, 300), 2.5 * kBoltzmann / mass);
  EXPECT_EQ(required(fluid.transport->uniform()).conductivity, 5463);
}

TEST(MakeFluid, ProportionalTransportScalesWithDensity) {
  const Fluid fluid = fluid_of(std::string(kViscosities) + "transport = proportional");
  const std::vector<double> density(kLanes, required(fluid.eos->critical_point()).density / 4);
  std::array<std::array<double, kLanes>, 3> rows = {};
  fluid.transport->evaluate(kLanes, density.data(), density.data(),
                            {rows[0].data(), rows[1].data(), rows[2].data()});
  EXPECT_FALSE(fluid.transport->uniform());
  EXPECT_DOUBLE_EQ(rows[0].back(), 1e-3 / 4);
  EXPECT_DOUBLE_EQ(rows[1].back(), 2e-3 / 4);
  EXPECT_DOUBLE_EQ(rows[2].back(), 5463.0 / 4);
  expect_refusal("eos = ideal-gas\ntransport = proportional", "fluid.reference_density");
}

TEST(MakeFluid, AnIsothermalFluidIgnoresItsEnergy) {
  const Fluid fluid = fluid_of("isothermal = true\n[initial]\ntemperature = 145.85");
  const EquationOfState& eos = *fluid.eos;
  const std::vector<double> density(kLanes, 0.6);
  std::vector<double> row(kLanes, -1e20);
  std::vector<double> result(kLanes);
  std::vector<double> c_v(kLanes);
  eos.temperature_and_pressure(kLanes, density.data(), row.data(), row.data(), result.data());
  EXPECT_EQ(row.back(), kPaperTemperature);
  EXPECT_NEAR(result.back() / eos.pressure(0.6, kPaperTemperature), 1, 1e-13);
  eos.response(kLanes, density.data(), row.data(), result.data(), c_v.data());
  EXPECT_NEAR(result.back() / eos.dp_drho(0.6, kPaperTemperature), 1, 1e-13);
  EXPECT_EQ(c_v.back(), std::numeric_limits<double>::infinity());
  EXPECT_EQ(sound_speed_squared(eos, 0.6, kPaperTemperature), eos.dp_drho(0.6, kPaperTemperature));
}

}  // namespace
}  // namespace binodal

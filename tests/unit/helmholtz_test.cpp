// Automatic differentiation, and the equations of state that are one Helmholtz energy.
#include <gtest/gtest.h>

#include <binodal/error.hpp>
#include <binodal/helmholtz.hpp>
#include <binodal/thermodynamics.hpp>
#include <random>

#include "fluid/isothermal.hpp"
#include "fluid/make_fluid.hpp"

namespace binodal {
namespace {

const std::vector<std::string> kModels = {"name = ljts",
                                          "name = argon\neos = pc-saft",
                                          "name = nitrogen\neos = pc-saft",
                                          "name = co2\neos = pc-saft",
                                          "name = sf6\neos = pc-saft",
                                          "name = xenon\neos = pc-saft",
                                          "name = methane\neos = pc-saft",
                                          "name = water\neos = pc-saft"};

/// `text` continues the section [fluid].
std::unique_ptr<EquationOfState> eos_of(const std::string& text) {
  Settings settings = Settings::from_text("[fluid]\n" + text);
  return make_equation_of_state(settings);
}

/// A/(N k_B T) less the ideal gas's, at n molecules an Å³.
double residual(const EquationOfState& eos, double n, double t) {
  const auto reduced = [&](double rho) {
    return (eos.energy(rho, t) / t - eos.entropy(rho, t)) * eos.molecular_mass() / kBoltzmann -
           std::log(rho);
  };
  return reduced(1e24 * n * eos.molecular_mass()) - reduced(1e-20);
}

TEST(Jet, HasTheDerivativesOfEveryFunction) {
  const auto f = [](auto x, auto y) {
    return sqrt(x) * exp(-x * y) / (2.0 + log(y)) - 3.0 / pow(x + y, 1.7) +
           polynomial(std::array{1.0, -2.0, 0.5, 4.0, -1.0}, x / y - 0.25) / 4.0;
  };
  const double x = 0.7;
  const double y = 1.3;
  const double h = 1e-4;
  const auto at = [&](int i, int j) { return f(x + i * h, y + j * h); };
  const Jet<double> jet = f(Jet<double>{.value = x, .x = 1}, Jet<double>{.value = y, .y = 1});
  EXPECT_NEAR(jet.value, at(0, 0), 1e-15);
  EXPECT_NEAR(jet.x, (at(1, 0) - at(-1, 0)) / (2 * h), 1e-7);
  EXPECT_NEAR(jet.y, (at(0, 1) - at(0, -1)) / (2 * h), 1e-7);
  EXPECT_NEAR(jet.xx, (at(1, 0) - 2 * at(0, 0) + at(-1, 0)) / (h * h), 1e-6);
  EXPECT_NEAR(jet.yy, (at(0, 1) - 2 * at(0, 0) + at(0, -1)) / (h * h), 1e-6);
  EXPECT_NEAR(jet.xy, (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / (4 * h * h), 1e-6);
}

TEST(Jet, VectorExponentialIsAccurate) {
  for (int i = -40000; i <= 40000; ++i) {
    const double x = 1.1e-11 * i * i * i;
    ASSERT_NEAR(exp(broadcast(x))[0] / std::exp(x), 1, 5e-16) << x;
  }
  EXPECT_TRUE(std::isnan(exp(broadcast(std::nan("")))[0]));
}

// The test values of Clapeyron.jl, which are feos's, for σ = 1 Å and ε/k_B = 1 K, in mol/m³ and Pa.
TEST(Helmholtz, PetsMatchesThePublishedValues) {
  const auto eos =
      eos_of("eos = pets\nsegment_diameter = 1e-8\nsegment_energy = 1\nmolar_mass = 1");
  const CriticalPoint critical = eos->critical_point().value_or(CriticalPoint{});
  EXPECT_NEAR(critical.temperature, 1.08905, 5e-6);
  EXPECT_NEAR(critical.density * 1e6 / 513383.86, 1, 1e-6);
  const Coexistence phases = coexistence(*eos, 0.64).value_or(Coexistence{});
  EXPECT_NEAR(phases.pressure / 10 / 3.027452e4, 1, 1e-6);
  EXPECT_NEAR(phases.liquid_density * 1e6 / 1.359958e6, 1, 1e-6);
  EXPECT_NEAR(phases.vapour_density * 1e6 / 5892.917088, 1, 1e-6);
}

// The test values of feos, for propane and for water.
TEST(Helmholtz, PcSaftMatchesThePublishedValues) {
  const auto propane = eos_of(
      "eos = pc-saft\nsegments = 2.001829\nsegment_diameter = 3.618353e-8\n"
      "segment_energy = 208.1101\nmolar_mass = 1");
  EXPECT_NEAR(residual(*propane, 1e-3, 250),
              0.410610492598808 - 0.12402626171926148 - 1.0622531100351962, 1e-10);
  const CriticalPoint critical = propane->critical_point().value_or(CriticalPoint{});
  EXPECT_NEAR(critical.temperature / 375.12441, 1, 1e-8);
  EXPECT_NEAR(critical.density * 1e6 / 4733.00377, 1, 1e-6);

  const std::string water =
      "eos = pc-saft\nsegments = 1.065587\nsegment_diameter = 3.000683e-8\n"
      "segment_energy = 366.5121\nmolar_mass = 18\n";
  const std::string sites = "association_volume = 0.034867983\nassociation_energy = 2500.6706";
  const double n = 1 / 41.248289328513216;
  EXPECT_NEAR(
      residual(*eos_of(water + sites), 1.23 * n, 350) - residual(*eos_of(water), 1.23 * n, 350),
      -4.229878997054543, 1e-10);
}

TEST(Helmholtz, FindsEveryTemperatureToRoundOffWhateverTheOtherLanesHold) {
  constexpr int kCount = 4096;
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform;
  for (const std::string& model : kModels) {
    SCOPED_TRACE(model);
    const auto eos = eos_of(model);
    const double least = helmholtz_model(*eos)->least_temperature();
    std::vector<double> density(kCount);
    std::vector<double> wanted(kCount);
    for (int i = 0; i < kCount; ++i) {
      density[i] = eos->max_density() * std::pow(uniform(random), i % 2 == 0 ? 1 : 8);
      wanted[i] = 1.0001 * least * std::pow(200, uniform(random));
    }
    const auto solve = [&](std::vector<double> t) {
      std::vector<double> pressure(kCount);
      eos->energies(kCount, density.data(), t.data(), t.data());
      eos->temperature_and_pressure(kCount, density.data(), t.data(), t.data(), pressure.data());
      return std::pair(t, pressure);
    };
    auto [t, pressure] = solve(wanted);
    for (int i = 0; i < kCount; ++i) {
      // The rounding of e counts for more in T where c_v is small.
      const double rounding = wanted[i] + std::abs(eos->energy(density[i], t[i])) /
                                              eos->heat_capacity(density[i], t[i]);
      ASSERT_NEAR(t[i], wanted[i], 4e-14 * rounding) << density[i] << " " << wanted[i];
      const double scale = density[i] * (std::abs(eos->dp_drho(density[i], t[i])) +
                                         kBoltzmann * t[i] / eos->molecular_mass());
      ASSERT_NEAR(pressure[i], eos->pressure(density[i], t[i]), 1e-11 * scale);
    }
    // One place on, every state has another lane, and some have other neighbours.
    for (auto* row : {&density, &wanted, &t, &pressure})
      std::rotate(row->begin(), row->begin() + 1, row->end());
    EXPECT_EQ(solve(wanted), std::pair(t, pressure));
  }
}

// The energy of water's dense vapour is S-shaped in T, where Newton's steps can go to and fro.
TEST(Helmholtz, FindsTheTemperatureOfAnAssociatingVapourFromAnyStart) {
  constexpr int kCount = 1024;
  const auto eos = eos_of(kModels.back());
  const detail::HelmholtzFluid& model = *helmholtz_model(*eos);
  std::vector<double> density(kCount);
  std::vector<double> energy(kCount);
  std::vector<double> pressure(kCount);
  for (int i = 0; i < kCount; ++i) density[i] = std::pow(1e-6, (i + 1.0) / kCount);
  for (int wanted = 200; wanted <= 500; wanted += 25) {
    for (int i = 0; i < kCount; ++i) energy[i] = eos->energy(density[i], wanted);
    for (int start = 100; start < 2000; start += start / 4) {
      std::vector<double> t(kCount, start);
      model.solve_for_temperatures(kCount, density.data(), energy.data(), t.data(),
                                   pressure.data());
      for (int i = 0; i < kCount; ++i)
        ASSERT_NEAR(t[i], wanted, 1e-10) << density[i] << " from " << start;
    }
  }
}

TEST(Helmholtz, WhatIsNoStateHasNoTemperature) {
  for (const std::string& model : kModels) {
    const auto eos = eos_of(model);
    const double rho = eos->max_density() / 2;
    const double least = helmholtz_model(*eos)->least_temperature();
    const double e = eos->energy(rho, 2 * least);
    const std::vector<std::pair<double, double>> impossible = {
        {rho, eos->energy(rho, 0.999 * least)},
        {rho, -1e300},
        {rho, INFINITY},
        {rho, NAN},
        {2.01 * rho, e},
        {0, e},
        {-rho, e},
        {NAN, e}};
    for (const auto& [density, energy] : impossible) {
      const std::vector<double> densities(kLanes, density);
      std::vector<double> row(kLanes, energy);
      std::vector<double> pressure(kLanes);
      eos->temperature_and_pressure(kLanes, densities.data(), row.data(), row.data(),
                                    pressure.data());
      EXPECT_TRUE(std::isnan(row[0])) << model << ": " << density << " " << energy;
      EXPECT_TRUE(std::isfinite(pressure[0]));
    }
  }
}

TEST(Helmholtz, EveryAllowedIsothermHasOneLoop) {
  for (const std::string& model : kModels) {
    const auto eos = eos_of(model);
    const double least = helmholtz_model(*eos)->least_temperature();
    for (int step = 0; step < 40; ++step) {
      const double t = least * std::pow(1.07, step);
      int turns = 0;
      bool stable = true;
      for (int i = 1; i <= 1000; ++i) {
        const bool here = eos->dp_drho(eos->max_density() * i / 1000, t) > 0;
        turns += here != std::exchange(stable, here) ? 1 : 0;
      }
      EXPECT_TRUE(stable && turns <= 2) << model << " at " << t;
    }
    EXPECT_THROW(eos_of(model + "\n[initial]\ntemperature = " + std::to_string(0.99 * least)),
                 InputError);
  }
}

TEST(Helmholtz, TabulatedRowsMatchTheFunctionToRoundOff) {
  constexpr int kCount = 8192;
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> uniform;
  for (const std::string& model : kModels) {
    const auto eos = eos_of(model);
    const double critical = eos->critical_point().value_or(CriticalPoint{}).temperature;
    std::vector<double> rho(kCount);
    std::vector<double> t(kCount);
    for (int i = 0; i < kCount; ++i) {
      rho[i] = eos->max_density() * std::pow(uniform(random), i % 2 == 0 ? 1 : 6);
      t[i] = 0.45 * critical * std::pow(12, uniform(random));
    }
    std::vector<double> e(kCount);
    std::vector<double> s(kCount);
    std::vector<double> mu(kCount);
    eos->energies(kCount, rho.data(), t.data(), e.data());
    eos->entropies_and_potentials(kCount, rho.data(), t.data(), s.data(), mu.data());
    for (int i = 0; i < kCount; ++i) {
      const double thermal = kBoltzmann * t[i] / eos->molecular_mass();
      ASSERT_NEAR(e[i], eos->energy(rho[i], t[i]), 3e-13 * thermal) << model;
      ASSERT_NEAR(t[i] * s[i], t[i] * eos->entropy(rho[i], t[i]), 1e-12 * thermal) << model;
      ASSERT_NEAR(mu[i], chemical_potential(*eos, rho[i], t[i]), 1e-12 * thermal) << model;
    }
  }
}

// A pack whose states share a patch of a table takes a shorter way.
TEST(Helmholtz, AStateHasTheSameBitsAmongEqualAndAmongOtherStates) {
  constexpr int kCount = 512;
  std::mt19937_64 random(3);
  std::uniform_real_distribution<double> uniform;
  for (const std::string& model : kModels) {
    const auto eos = eos_of(model);
    const auto rows = [&](const std::vector<double>& rho, const std::vector<double>& t) {
      const auto count = static_cast<int>(rho.size());
      std::vector found(5, std::vector<double>(count));
      eos->energies(count, rho.data(), t.data(), found[0].data());
      eos->temperature_and_pressure(count, rho.data(), found[0].data(), found[1].data(),
                                    found[2].data());
      eos->entropies_and_potentials(count, rho.data(), t.data(), found[3].data(), found[4].data());
      return found;
    };
    const double critical = eos->critical_point().value_or(CriticalPoint{}).temperature;
    std::vector<double> rho(kCount);
    std::vector<double> t(kCount);
    for (int i = 0; i < kCount; ++i) {
      rho[i] = eos->max_density() * uniform(random);
      t[i] = critical * (0.6 + uniform(random));
    }
    const auto mixed = rows(rho, t);
    for (int i = 0; i < kCount; ++i) {
      const auto alone = rows(std::vector(kLanes, rho[i]), std::vector(kLanes, t[i]));
      for (std::size_t n = 0; n < alone.size(); ++n) ASSERT_EQ(alone[n][0], mixed[n][i]) << model;
    }
  }
}

TEST(Helmholtz, RowsOfTheIsothermalModeMatchTheScalars) {
  for (const std::string& model : kModels) {
    const auto eos = eos_of(model + "\nisothermal = true\n[initial]\ntemperature = 300");
    const double rho = 0.8 * eos->max_density();
    const double thermal = kBoltzmann * 300 / eos->molecular_mass();
    const std::vector<double> density(kLanes, rho);
    std::vector<double> t(kLanes, -1);
    std::vector<double> first(kLanes);
    std::vector<double> second(kLanes);
    eos->temperature_and_pressure(kLanes, density.data(), t.data(), t.data(), first.data());
    EXPECT_NEAR(first[0], eos->pressure(rho, 300), 1e-12 * rho * thermal);
    eos->response(kLanes, density.data(), t.data(), first.data(), second.data());
    EXPECT_NEAR(first[0], eos->dp_drho(rho, 300), 1e-11 * thermal);
  }
}

}  // namespace
}  // namespace binodal

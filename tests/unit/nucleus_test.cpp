// The critical nucleus of square-gradient theory, over the whole metastable range.
#include <gtest/gtest.h>

#include <binodal/nucleus.hpp>
#include <cmath>
#include <numbers>

#include "fluid/make_fluid.hpp"

namespace binodal {
namespace {

constexpr double kKappa = 1e-6;

/// A metastable branch, at `depth` 0 on the binodal and 1 on the spinodal.
struct Metastable {
  std::string fluid;  ///< continues the section [fluid]
  double temperature;
  bool is_liquid;
};

class Nuclei : public testing::TestWithParam<std::tuple<int, int>> {
 protected:
  Nuclei() {
    const std::vector<Metastable> all = {{"name = argon", 145.85, true},
                                         {"name = argon", 150.84, false},
                                         {"name = ljts", 90, false},
                                         {"name = water\neos = pc-saft", 298.15, true},
                                         {"name = water\neos = peng-robinson", 400, false}};
    const Metastable& chosen = all[std::get<0>(GetParam())];
    Settings settings = Settings::from_text("[fluid]\n" + chosen.fluid);
    eos = make_equation_of_state(settings);
    t = chosen.temperature;
    phases = coexistence(*eos, t).value_or(Coexistence{});
    const Spinodal limits = spinodal(*eos, t).value_or(Spinodal{});
    binodal = chosen.is_liquid ? phases.liquid_density : phases.vapour_density;
    limit = chosen.is_liquid ? limits.liquid_density : limits.vapour_density;
  }

  [[nodiscard]] double density(double depth) const { return std::lerp(binodal, limit, depth); }
  [[nodiscard]] Nucleus diffuse(double depth) const {
    return critical_nucleus(*eos, density(depth), t, kKappa, dimension).value_or(Nucleus{});
  }
  [[nodiscard]] Nucleus sharp(double depth) const {
    return classical_nucleus(*eos, density(depth), t, kKappa, dimension).value_or(Nucleus{});
  }

  std::unique_ptr<EquationOfState> eos;
  int dimension = std::get<1>(GetParam());
  double t;
  Coexistence phases;
  double binodal;
  double limit;
};

// Beyond 5000 widths the classical nucleus is given, and there would be nothing to compare.
TEST_P(Nuclei, TendToClassicalTheoryAtCoexistence) {
  const double width = interface_width(*eos, phases, kKappa);
  for (const double widths : {100, 1000, 4000}) {
    const double depth = 1e-6 * sharp(1e-6).radius / (widths * width);  // R goes as 1/depth
    const Nucleus ours = diffuse(depth);
    const Nucleus classical = sharp(depth);
    ASSERT_NE(ours.barrier, classical.barrier) << widths;
    const double tolerance = 5e-4 + 6 * width / classical.radius;
    EXPECT_NEAR(ours.barrier / classical.barrier, 1, tolerance) << widths;
    EXPECT_NEAR(ours.radius / classical.radius, 1, tolerance) << widths;
  }
}

// With a cubic free energy, the barrier goes as the distance to the power 3 − d/2.
TEST_P(Nuclei, VanishAtTheSpinodalWithLandausExponent) {
  const double exponent = std::log10(diffuse(1 - 1e-4).barrier / diffuse(1 - 1e-5).barrier);
  EXPECT_NEAR(exponent, 3 - dimension / 2.0, 2e-3);
}

// dW/dμ = −ΔM
TEST_P(Nuclei, ObeyTheNucleationTheorem) {
  for (const double depth : {0.02, 0.3, 0.7, 0.95}) {
    const double step = 2e-3 * std::min(depth, 1 - depth);
    const double slope = (diffuse(depth + step).barrier - diffuse(depth - step).barrier) /
                         (chemical_potential(*eos, density(depth + step), t) -
                          chemical_potential(*eos, density(depth - step), t));
    EXPECT_NEAR(-slope / diffuse(depth).excess_mass, 1, 3e-3) << depth;
  }
}

TEST_P(Nuclei, DoNotExistForStableOrUnstableStates) {
  for (const double depth : {-0.01, 0.0, 1.01}) {
    EXPECT_FALSE(critical_nucleus(*eos, density(depth), t, kKappa, dimension));
  }
  EXPECT_FALSE(critical_nucleus(*eos, density(0.5), t, 0, dimension));
}

INSTANTIATE_TEST_SUITE_P(Fluids, Nuclei,
                         testing::Combine(testing::Range(0, 5), testing::Values(2, 3)));

}  // namespace
}  // namespace binodal

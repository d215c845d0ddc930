// A gradient coefficient that depends on the density: its theory, and its discrete free energy.
#include <gtest/gtest.h>

#include <binodal/error.hpp>
#include <binodal/nucleus.hpp>
#include <binodal/psi_table.hpp>
#include <random>

#include "flow.hpp"
#include "grid/geometry.hpp"

namespace binodal::testing {
namespace {

constexpr double kKnee = 0.25;

/// The knee as a plug-in would give it, so that it is tabulated.
struct PlainKnee : KappaLaw {
  explicit PlainKnee(const Context& /*context*/) {}
  [[nodiscard]] double factor(double density) const override { return 1 + kKnee / density; }
};
struct Negative : KappaLaw {
  explicit Negative(const Context& /*context*/) {}
  [[nodiscard]] double factor(double density) const override { return 1 - density; }
};
const Registration<KappaLaw, PlainKnee> kPlainKnee{"plain-knee", "for tests"};
const Registration<KappaLaw, Negative> kNegative{"negative", "for tests"};

const std::string kBuiltIn = "fluid.kappa_knee = 0.25; ";
const std::string kTabulated = "fluid.kappa_law = plain-knee; ";

Fluid fluid_with(const std::string& options) {
  Settings settings = settings_of(kStaggered + options);
  return make_fluid(settings);
}

TEST(KappaLaw, KeepsTheTensionUnlessKappaIsGiven) {
  for (const std::string fluid : {"", "fluid.name = xenon; ", "fluid.surface_tension = 3; "}) {
    const double temperature = fluid.starts_with("fluid.name") ? 170 : 60;
    const std::string plain =
        fluid + "fluid.transport = measured; initial.temperature = " + std::to_string(temperature) +
        "; ";
    const auto tension = [&](const std::string& law) {
      const Fluid made = fluid_with(plain + law);
      return surface_tension(*made.eos, coexistence(*made.eos, temperature).value(),
                             made.kappa_curve());
    };
    EXPECT_NEAR(tension("fluid.kappa_knee = auto") / tension(""), 1, 1e-12) << fluid;
    EXPECT_NEAR(tension(kTabulated) / tension(""), 1, 1e-12) << fluid;
  }
  EXPECT_EQ(fluid_with(kBuiltIn + "fluid.kappa = 1e-5").kappa_at(kKnee), 2e-5);
}

TEST(KappaLaw, MustBePositive) {
  EXPECT_THROW(fluid_with("fluid.kappa_law = negative"), InputError);
}

TEST(KappaLaw, PsiIsTheIntegralOfItsRoot) {
  const Fluid fluid = fluid_with(kTabulated);
  const PsiTable table(fluid.kappa_curve(), *fluid.eos);
  for (const double rho : {1e-5, 1e-3, 0.1, 1.0}) {
    const double exact =
        std::sqrt(rho * (rho + kKnee)) + kKnee * std::asinh(std::sqrt(rho / kKnee));
    EXPECT_NEAR(table.at(rho).value / exact, 1, 1e-4) << rho;
    EXPECT_NEAR(table.at(rho).slope / std::sqrt(1 + kKnee / rho), 1, 1e-6) << rho;
  }
}

// The shot from the centre and the integrals over the flat interface have no code in common.
TEST(KappaLaw, ALargeNucleusHasTheFlatTensionWithTolmansCorrection) {
  const Fluid fluid = fluid_with(kBuiltIn + "initial.temperature = 100");
  const EquationOfState& eos = *fluid.eos;
  const Kappa kappa = fluid.kappa_curve();
  const Coexistence phases = coexistence(eos, 100).value();
  const double tolman = tolman_length(eos, phases, kappa);
  ASSERT_GT(std::abs(tolman / tolman_length(eos, phases, fluid.kappa) - 1), 0.2);
  for (const double density : {1.005 * phases.vapour_density, 0.9997 * phases.liquid_density}) {
    const Nucleus diffuse = critical_nucleus(eos, density, 100, kappa, 3).value();
    const Nucleus sharp = classical_nucleus(eos, density, 100, kappa, 3).value();
    const double correction = -6 * tolman / std::copysign(sharp.radius, sharp.excess_mass);
    EXPECT_NEAR((diffuse.barrier / sharp.barrier - 1) / correction, 1, 0.05) << density;
  }
}

/// The entropy that the cells gain, over the sum of its sizes. `squares(ρ)` gives ψ and ψ′ of each
/// square in the gradient energy.
double entropy_made(const std::string& options, auto squares) {
  std::mt19937 generator(1);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(generator);
  };
  Flow flow(kStaggered + "noise.amplitude = 0; physics.terms = euler korteweg; " + options,
            [&](const Vector3& /*position*/) {
              return State{between(0.01, 0.9),
                           between(110, 190),
                           {between(-9e3, 9e3), between(-9e3, 9e3), between(-9e3, 9e3)}};
            });
  const Grid& grid = flow.grid();
  const Fluid& fluid = flow.model.fluid();
  RightHandSide rhs(make_scheme(flow.model), nullptr);
  const std::vector<double> rates = flow.rates(rhs);
  const auto& fields = flow.solver.fields();
  const auto rate = [&](int field, Index i) { return rates[field * grid.count() + i]; };
  double sum = 0;
  double size = 0;
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i)) return;
    const double temperature = fields.temperature[i];
    double heat = rate(grid.dimension + 1, i) -
                  chemical_potential(*fluid.eos, fields.density[i], temperature) * rate(0, i);
    for (int side = 0; side < 2 * grid.dimension; ++side) {
      const int d = axis_of(side);
      Index3 next = cell;
      next[d] -= inward(side);
      if (flow.model.geometry().at(next).kind == Geometry::kSolid) continue;
      next[d] = image_index(grid, d, next[d]);
      const Index j = grid.local.offset(next);
      const Index face = end_of(side) == kLow ? j : i;
      const double v = fields.face_velocity[d][face];
      heat -= (v * rate(1 + d, face) - v * v * (rate(0, i) + rate(0, j)) / 4) / 2;
      const auto here = squares(fields.density[i]);
      const auto there = squares(fields.density[j]);
      for (std::size_t n = 0; n < here.size(); ++n) {
        heat -= fluid.kappa / 2 * (there[n].value - here[n].value) *
                (there[n].slope * rate(0, j) - here[n].slope * rate(0, i)) /
                std::pow(grid.spacing[d], 2);
      }
    }
    sum += heat / temperature;
    size += std::abs(heat / temperature);
  });
  return sum / size;
}

TEST(KappaLaw, TheReversibleTermsMakeNoEntropy) {
  using Squares = std::vector<PsiTable::Psi<double>>;
  const Fluid fluid = fluid_with(kTabulated);
  const PsiTable table(fluid.kappa_curve(), *fluid.eos);
  const auto one = [&](double rho) { return Squares{table.at(rho)}; };
  const auto two = [](double rho) {
    return Squares{{rho, 1}, {2 * std::sqrt(kKnee * rho), std::sqrt(kKnee / rho)}};
  };
  const std::string plane = "grid.cells = 11 6; grid.length = 4e-6 3e-6; ";
  for (const std::string& box :
       {std::string("grid.cells = 19; grid.length = 6e-6; "), plane,
        plane + kRandomSolids + "boundary.x = wall; ",
        std::string("grid.cells = 5 4 6; grid.length = 2e-6 1e-6 3e-6; boundary.z = wall; ")}) {
    EXPECT_NEAR(entropy_made(box + kBuiltIn, two), 0, 1e-13) << box;
    EXPECT_NEAR(entropy_made(box + kTabulated, one), 0, 1e-13) << box;
    EXPECT_GT(std::abs(entropy_made(box + kTabulated, two)), 1e-9) << box;
  }
}

}  // namespace
}  // namespace binodal::testing

// Orders of accuracy in space and time, and the step limits.
#include <gtest/gtest.h>

#include <binodal/error.hpp>

#include "flow.hpp"

namespace binodal::testing {
namespace {

/// The continuum equations of the paper, differentiated numerically on a far finer scale.
class Continuum {
 public:
  explicit Continuum(const Flow& flow)
      : flow_(flow), state_(wavy(flow.grid())), dimension_(flow.grid().dimension) {}

  /// −∇·F for conserved field n.
  [[nodiscard]] double rate(const std::string& term, int n, const Vector3& at) const {
    return -sum([&](int d) {
      return along(
          d, [&](auto x) { return flux(term, d, n, x); }, at);
    });
  }

 private:
  using Function = std::function<double(Vector3)>;

  [[nodiscard]] double along(int d, const Function& f, Vector3 at) const {
    const double h = 5e-4 * flow_.grid().length[d];
    at[d] += h;
    const double high = f(at);
    at[d] -= 2 * h;
    return (high - f(at)) / (2 * h);
  }
  [[nodiscard]] double sum(const std::function<double(int)>& f) const {
    double total = 0;
    for (int d = 0; d < dimension_; ++d) total += f(d);
    return total;
  }
  [[nodiscard]] double d_rho(int d, const Vector3& at) const {
    return along(
        d, [&](auto x) { return state_(x).density; }, at);
  }
  [[nodiscard]] double d_t(int d, const Vector3& at) const {
    return along(
        d, [&](auto x) { return state_(x).temperature; }, at);
  }
  [[nodiscard]] double d_v(int d, int c, const Vector3& at) const {
    return along(
        d, [&](auto x) { return state_(x).velocity[c]; }, at);
  }
  [[nodiscard]] double coefficient(const std::string& name, const Vector3& at) const {
    const bool proportional = flow_.settings.get<std::string>("fluid.transport") == "proportional";
    const double critical = flow_.model.fluid().eos->critical_point()->density;
    return flow_.settings.get<double>(name) * (proportional ? state_(at).density / critical : 1);
  }

  [[nodiscard]] double stress(const std::string& term, int d, int c, const Vector3& at) const {
    const double identity = d == c ? 1 : 0;
    const auto [rho, t, v] = state_(at);
    if (term == "euler") return -identity * flow_.model.fluid().eos->pressure(rho, t);
    if (term == "viscous") {
      const double eta = coefficient("fluid.shear_viscosity", at);
      const double zeta = coefficient("fluid.bulk_viscosity", at);
      return eta * (d_v(d, c, at) + d_v(c, d, at)) +
             identity * (zeta - 2 * eta / 3) * sum([&](int a) { return d_v(a, a, at); });
    }
    if (term != "korteweg") return 0;
    const double cross = flow_.settings.get<bool>("korteweg.cross_term") ? rho / t : 0;
    const double isotropic = sum([&, rho = rho](int a) {
      return rho * along(
                       a, [&](auto x) { return d_rho(a, x); }, at) +
             d_rho(a, at) * (d_rho(a, at) / 2 - cross * d_t(a, at));
    });
    return flow_.model.fluid().kappa * (identity * isotropic - d_rho(d, at) * d_rho(c, at));
  }

  [[nodiscard]] double flux(const std::string& term, int d, int n, const Vector3& at) const {
    const State state = state_(at);
    const Vector3& v = state.velocity;
    const double mass = term == "euler" ? state.density * v[d] : 0;
    if (n == 0) return mass;
    if (n <= dimension_) return mass * v[n - 1] - stress(term, d, n - 1, at);

    const Fluid& fluid = flow_.model.fluid();
    double energy = mass * fluid.eos->energy(state.density, state.temperature) +
                    sum([&](int c) { return v[c] * (mass * v[c] / 2 - stress(term, d, c, at)); });
    if (term == "heat") energy -= coefficient("fluid.conductivity", at) * d_t(d, at);
    if (term == "korteweg" && flow_.settings.get<std::string>("korteweg.energy") == "total") {
      const double working = flow_.settings.get<bool>("korteweg.cross_term") ? 0 : 1;
      energy += fluid.kappa * sum([&](int a) {
                  return v[d] * d_rho(a, at) * d_rho(a, at) / 2 +
                         working * state.density * d_rho(d, at) * d_v(a, a, at);
                });
    }
    return energy;
  }

  const Flow& flow_;
  StateAt state_;
  int dimension_;
};

/// The root-mean-square error of each field's rate, at locations that a grid three times finer has
/// too.
std::vector<double> errors(const std::string& term, const std::string& options, int dimension,
                           Index refinement) {
  const Box coarse = {.size = {20, dimension > 1 ? 18 : 1, dimension > 2 ? 16 : 1}};
  std::string cells;
  std::string length;
  for (int d = 0; d < dimension; ++d) {
    cells += " " + std::to_string(refinement * coarse.size[d]);
    length += std::array{" 1e-5", " 1.3e-5", " 0.7e-5"}[d];
  }
  Flow flow("noise.amplitude = 0; fluid.bulk_viscosity = 7e-4; physics.terms = " + term +
            "; grid.cells =" + cells + "; grid.length =" + length + "; " + options);
  flow.start(wavy(flow.grid()));
  RightHandSide rhs(make_scheme(flow.model), nullptr);
  const std::vector<double> rates = flow.rates(rhs);

  const Continuum continuum(flow);
  std::vector<double> result(flow.fields());
  for (Index sample = 0; sample < 20; ++sample) {
    Index3 cell = coarse.cell(sample * 1237 % coarse.count());
    for (int d = 0; d < dimension; ++d) cell[d] = refinement * cell[d] + refinement / 2;
    for (int n = 0; n < flow.fields(); ++n) {
      Index3 location = cell;
      Vector3 position = centre_of(flow.grid(), cell);
      if (flow.grid().staggered && n > 0 && n <= dimension) {
        location[n - 1] += refinement / 2;
        position = velocity_location(flow.grid(), location, n - 1);
      }
      double error = rates[n * flow.grid().count() + flow.grid().local.offset(location)];
      for (const auto& one : flow.settings.get<std::vector<std::string>>("physics.terms")) {
        error -= continuum.rate(one, n, position);
      }
      result[n] = std::hypot(result[n], error);
    }
  }
  return result;
}

TEST(Accuracy, EveryTermIsSecondOrderInSpace) {
  const std::vector<std::pair<std::string, std::string>> variants = {
      {"euler", ""},
      {"euler", "euler.interpolation = ppm"},
      {"viscous", ""},
      {"viscous", "fluid.transport = proportional"},
      {"heat", ""},
      {"heat", "fluid.transport = proportional"},
      {"korteweg", ""},
      {"korteweg", "korteweg.cross_term = false"},
      {"korteweg", "korteweg.energy = total"},
      {"korteweg", "korteweg.energy = total; korteweg.cross_term = false"},
      {"euler", kStaggered},
      {"viscous", kStaggered},
      {"viscous", kStaggered + "fluid.transport = proportional"},
      {"heat", kStaggered + "fluid.transport = proportional"},
      {"euler korteweg",
       kStaggered + "fluid.kappa = 1e-2; korteweg.energy = total; korteweg.cross_term = false"}};
  for (const auto& [term, options] : variants) {
    for (int dimension = 1; dimension <= 3; ++dimension) {
      const std::vector<double> coarse = errors(term, options, dimension, 1);
      const std::vector<double> fine = errors(term, options, dimension, 3);
      for (int n = 0; n < dimension + 2; ++n) {
        SCOPED_TRACE(::testing::Message()
                     << term << " " << options << ", " << dimension << "D, " << n);
        if ((n == 0 && !term.starts_with("euler")) || (n <= dimension && term == "heat")) {
          EXPECT_EQ(fine[n], 0);
          continue;
        }

        const double order = std::log(coarse[n] / fine[n]) / std::log(3);
        EXPECT_GT(order, 1.85);
        // Under PPM the leading errors are of mixed order, second and fourth.
        EXPECT_TRUE(order < 2.15 || options == "euler.interpolation = ppm") << order;
      }
    }
  }
}

TEST(Accuracy, TheStepperIsThirdOrderInTime) {
  std::vector<std::vector<double>> states;
  for (const int refinement : {1, 2, 4}) {
    Flow flow("noise.amplitude = 0; grid.cells = 12 10; grid.length = 6e-6 6e-6; time.dt = " +
              std::to_string(2000 / refinement) + "e-15");
    flow.start(wavy(flow.grid()));
    flow.advance(20 * refinement);
    states.push_back(flow.state());
  }
  for (std::size_t first = 0; first < states[0].size(); first += 120) {
    std::array<double, 2> change = {};
    for (std::size_t i = first; i < first + 120; ++i) {
      for (int n = 0; n < 2; ++n)
        change[n] = std::hypot(change[n], states[n][i] - states[n + 1][i]);
    }
    EXPECT_NEAR(std::log2(change[0] / change[1]), 3, 0.1);
  }
}

const std::string kGas = "grid.cells = 8 8; grid.length = 3.75e-6 3.75e-6; grid.depth = 1; ";

// The value is from an independent implementation.
TEST(StepLimit, InTheGasConductionSetsItAndItIsSharp) {
  Flow flow(kGas, uniform(0.1, 145.85));
  EXPECT_NEAR(flow.solver.step_limit().dt, 3.94e-12, 0.005e-12);
  EXPECT_EQ(flow.solver.step_limit().cause, "heat");
  EXPECT_EQ(flow.solver.next_dt(), flow.solver.step_limit().dt / 4);

  EXPECT_NO_THROW(Flow(kGas + "time.dt = 3.9e-12", uniform(0.1, 145.85)).advance(2000));
  EXPECT_THROW(Flow(kGas + "time.dt = 4.0e-12", uniform(0.1, 145.85)).advance(2000),
               UnphysicalError);
}

TEST(StepLimit, EveryCauseIsStableAtItsLimit) {
  const std::vector<std::pair<std::string, std::string>> causes = {
      {"", "euler and korteweg"},
      {"fluid.kappa = 1e-3", "euler and korteweg"},
      {"euler.interpolation = ppm; fluid.conductivity = 1; fluid.shear_viscosity = 1e-8",
       "euler and korteweg"},
      {"fluid.bulk_viscosity = 0.1", "viscous"}};
  for (const auto& [options, cause] : causes) {
    Flow flow("grid.cells = 16; grid.length = 3e-5; grid.depth = 1; time.safety = 1; " + options,
              [](const Vector3& /*position*/) {
                return State{0.7, 160, {3000}};
              });
    EXPECT_EQ(flow.solver.step_limit().cause, cause);
    flow.advance(2000);
    for (const double density : flow.solver.state_field(0))
      EXPECT_NEAR(density, 0.7, 1e-4) << options;
  }
}

}  // namespace
}  // namespace binodal::testing

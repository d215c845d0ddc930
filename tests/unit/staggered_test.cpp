// What the staggered scheme has from its discrete free energy: the second law, and states at rest.
#include <gtest/gtest.h>

#include <binodal/error.hpp>
#include <binodal/thermodynamics.hpp>
#include <numeric>
#include <random>

#include "flow.hpp"
#include "grid/geometry.hpp"
#include "grid/walls.hpp"

namespace binodal::testing {
namespace {

const std::string kQuiet = kStaggered + "noise.amplitude = 0; initial.temperature = 130; ";

/// Every cell and face on its own, through the two-phase region.
StateAt random_state() {
  return [generator = std::mt19937(1)](const Vector3& /*position*/) mutable {
    const auto between = [&](double low, double high) {
      return std::uniform_real_distribution(low, high)(generator);
    };
    return State{between(0.1, 0.9),
                 between(110, 190),
                 {between(-9e3, 9e3), between(-9e3, 9e3), between(-9e3, 9e3)}};
  };
}

/// T ds/dt = du/dt − μ dρ/dt in a fluid cell, from the rates of the conserved fields.
double heating(Flow& flow, const std::vector<double>& rates, const Index3& cell) {
  const Grid& grid = flow.grid();
  const Fluid& fluid = flow.model.fluid();
  const auto& fields = flow.solver.fields();
  const auto rate = [&](int field, Index i) { return rates[field * grid.count() + i]; };
  const Index i = grid.local.offset(cell);
  const double rho = fields.density[i];
  double heat = rate(grid.dimension + 1, i) -
                chemical_potential(*fluid.eos, rho, fields.temperature[i]) * rate(0, i);
  for (int side = 0; side < 2 * grid.dimension; ++side) {
    const int d = axis_of(side);
    Index3 next = cell;
    next[d] -= inward(side);
    const Geometry& geometry = flow.model.geometry();
    if (const auto [kind, surface] = geometry.at(next); kind == Geometry::kSolid) {
      const WallDensity* wall = flow.model.wall_rules().density(surface);
      if (wall == nullptr) continue;
      const double area = surface == kSolidSurface ? geometry.true_area(cell, next) : 1;
      heat -= area * wall->staggered_energy(rho).value().slope * rate(0, i) / grid.spacing[d];
      continue;
    }
    next[d] = image_index(grid, d, next[d]);
    const Index j = grid.local.offset(next);
    const Index face = end_of(side) == kLow ? j : i;
    const double v = fields.face_velocity[d][face];
    const double kinetic = v * rate(1 + d, face) - v * v * (rate(0, i) + rate(0, j)) / 4;
    const double gradient = fluid.kappa * (fields.density[j] - rho) * (rate(0, j) - rate(0, i)) /
                            std::pow(grid.spacing[d], 2);
    heat -= (kinetic + gradient) / 2;
  }
  return heat;
}

/// The rate of change of each fluid cell's entropy, over the sum of their sizes. A wall at
/// `wall_temperature` gives up the entropy of the energy that has come in.
std::vector<double> entropy_rates(const std::string& options, double wall_temperature = INFINITY) {
  Flow flow(kQuiet + options, random_state());
  const Grid& grid = flow.grid();
  RightHandSide rhs(make_scheme(flow.model), nullptr);
  const std::vector<double> rates = flow.rates(rhs);
  std::vector<double> parts;
  double size = 0;
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i)) return;
    const double own = heating(flow, rates, cell) / flow.solver.fields().temperature[i];
    parts.push_back(own - rates[(grid.dimension + 1) * grid.count() + i] / wall_temperature);
    size += std::abs(own);
  });
  for (double& part : parts) part /= size;
  return parts;
}

double entropy_production(const std::string& options, double wall_temperature = INFINITY) {
  const std::vector<double> parts = entropy_rates(options, wall_temperature);
  return std::reduce(parts.begin(), parts.end());
}

const std::string k1d = "grid.cells = 19; grid.length = 6e-6; ";
const std::string k2d = "grid.cells = 11 6; grid.length = 4e-6 3e-6; ";
const std::string k3d = "grid.cells = 5 4 6; grid.length = 2e-6 1e-6 3e-6; ";
const std::vector<std::string> kPeriodicBoxes = {k1d, k2d, k3d};
const std::vector<std::string> kWalledBoxes = {
    k1d + "boundary.x = wall; ",
    k2d + "boundary.y = wall; wall.velocity = slip; ",
    k2d + "boundary.x = wall; boundary.y = wall; ",
    k3d + "boundary.x = wall; boundary.y = wall; boundary.z = wall; wall.y_low.velocity = slip; ",
    k2d + kRandomSolids,
    k2d + kRandomSolids + "boundary.x = wall; wall.slip_length = 3e-7; ",
    k3d +
        "boundary.y = wall; solid.formula = 0.55 + sin(9e7*x + 3e14*x*z + 7e14*y*y + 9e14*z*z); "};

TEST(Entropy, TheReversibleTermsMakeNone) {
  const std::string terms = "physics.terms = euler korteweg; ";
  for (const std::string& box : kPeriodicBoxes) {
    for (const char* fluid : {"", "fluid.eos = peng-robinson", "fluid.eos = ideal-gas"}) {
      EXPECT_NEAR(entropy_production(box + terms + fluid), 0, 1e-13) << box << fluid;
    }
  }
  for (const std::string& box : kWalledBoxes) {
    EXPECT_NEAR(entropy_production(box + terms + "wall.contact_angle = 35"), 0, 1e-13) << box;
  }
  EXPECT_NEAR(entropy_production(kWalledBoxes[2] + "physics.terms = euler korteweg gravity; "
                                                   "gravity.acceleration = 3e14 -8e14"),
              0, 1e-13);
}

TEST(Entropy, EachDissipativeTermRaisesIt) {
  for (const char* term : {"physics.terms = viscous; ", "physics.terms = heat; "}) {
    for (const char* law : {"", "fluid.transport = proportional; fluid.bulk_viscosity = 1e-3; "}) {
      const std::string options = std::string(term) + law;
      for (const auto* boxes : {&kPeriodicBoxes, &kWalledBoxes}) {
        for (const std::string& box : *boxes) {
          EXPECT_GT(entropy_production(box + options), 0.01) << box << options;
        }
      }
      for (const std::string& box : kWalledBoxes) {
        EXPECT_GT(entropy_production(box + options + "wall.temperature = 140", 140), 0.01) << box;
      }
    }
  }
}

/// Of the fluid, and −y²/2 of the lag's fields, over ΔV.
double total_entropy(Flow& flow) {
  const auto& fields = flow.solver.fields();
  double sum = 0;
  for (Index i = 0; i < flow.grid().count(); ++i) {
    if (flow.grid().is_solid(i)) continue;
    sum += fields.density[i] *
           flow.model.fluid().eos->entropy(fields.density[i], fields.temperature[i]);
  }
  for (int field = flow.model.state_fields().first_added(); field < flow.fields(); ++field) {
    for (const double y : flow.solver.state_field(field)) sum -= y * y / 2;
  }
  return sum;
}

// The short step leaves the time scheme's own error at a small part of the rise.
TEST(Entropy, NeverFallsWithLag) {
  std::vector<std::string> boxes = kWalledBoxes;
  boxes.insert(boxes.end(), kPeriodicBoxes.begin(), kPeriodicBoxes.end());
  for (const std::string& box : boxes) {
    Flow flow(kQuiet + box + "solver.lag = true; time.safety = 0.02; fluid.kappa = 1e-7; " +
                  "fluid.transport = proportional; fluid.bulk_viscosity = 1e-3",
              [rough = random_state()](const Vector3& position) {
                State state = rough(position);
                state.density = 0.3 + state.density / 5;
                state.temperature += 60;
                return state;
              });
    double least_rise = HUGE_VAL;
    for (int step = 0; step < 300; ++step) {
      const double before = total_entropy(flow);
      flow.advance(1);
      least_rise = std::min(least_rise, total_entropy(flow) - before);
    }
    EXPECT_GT(least_rise, 0) << box;
  }
}

TEST(Entropy, FrictionHeatsEveryCellAtCornersToo) {
  for (const std::string& box : kWalledBoxes) {
    EXPECT_GT(std::ranges::min(entropy_rates(box + "physics.terms = viscous")), -1e-15) << box;
  }
}

TEST(Staggered, TheFirstStateComesBackAsItWasGiven) {
  Flow flow(kQuiet + kWalledBoxes[2] + "wall.contact_angle = 35");
  const Grid& grid = flow.grid();
  const StateAt given = wavy(grid);
  flow.start(given);
  const auto& fields = flow.solver.fields();
  grid.local.for_each([&](Index3 cell, Index i) {
    EXPECT_NEAR(fields.temperature[i], given(centre_of(grid, cell)).temperature, 1e-12);
    const auto on_face = [&](Index y) {
      const Index3 below = {cell[0], y, 0};
      return y < 0 || y == grid.cells[1] - 1 ? 0
                                             : given(velocity_location(grid, below, 1)).velocity[1];
    };
    EXPECT_NEAR(fields.face_velocity[1][i], on_face(cell[1]), 1e-11);
    EXPECT_NEAR(fields.velocity[1][i], (on_face(cell[1]) + on_face(cell[1] - 1)) / 2, 1e-11);
  });
}

// The profile is linear. The wall's work leaves as heat, and T is a parabola of height ηU²/8λ.
TEST(Staggered, ASlidingWallDrivesCouetteFlow) {
  for (const int across : {0, 1, 2}) {
    const int along = (across + 1) % 3;
    const auto list = [](int axis, const std::string& there, const std::string& elsewhere) {
      std::string text;
      for (int d = 0; d < 3; ++d) text += (d == axis ? there : elsewhere) + " ";
      return text + "; ";
    };
    const std::string name = kAxisNames[across];
    Flow flow(kQuiet + "grid.cells = " + list(across, "16", "1") +
                  "grid.length = " + list(across, "8e-6", "8e-6") + "boundary." + name +
                  " = wall; wall." + name + "_low.sliding = " + list(along, "-1000", "0") +
                  "wall." + name + "_high.sliding = " + list(along, "3000", "0") +
                  "wall.temperature = 200; time.safety = 1; fluid.eos = ideal-gas",
              uniform(0.05, 200));
    flow.advance(8000);
    const auto& fields = flow.solver.fields();
    const double rise = 5.347e-4 * 4000 * 4000 / (8 * 5463);
    for (int i = 0; i < 16; ++i) {
      const double y = (i + 0.5) / 16;
      EXPECT_NEAR(fields.velocity[along][i], -1000 + 4000 * y, 1e-4);
      EXPECT_NEAR(fields.temperature[i], 200 + rise * 4 * y * (1 - y), rise / 16 / 16 * 1.01);
    }
  }
}

/// Argon at 76 K, where the liquid is over 100 times as dense as its vapour, in cells of 0.5 w.
StateAt cold_drop(const Flow& flow) {
  const Fluid& fluid = flow.model.fluid();
  const Coexistence phases = coexistence(*fluid.eos, 76).value();
  EXPECT_GT(phases.liquid_density / phases.vapour_density, 100);
  const double width = interface_width(*fluid.eos, phases, fluid.kappa);
  EXPECT_NEAR(flow.grid().spacing[0] / width, 0.5, 0.05);
  return [phases, width, grid = flow.grid()](const Vector3& x) {
    const double r = std::hypot(x[0], grid.dimension > 1 ? x[1] : 0);
    const double liquid = (1 - std::tanh((r - grid.length[0] / 2) / width)) / 2;
    return State{std::lerp(phases.vapour_density, phases.liquid_density, liquid), 76};
  };
}

/// How far a rough disturbance of the velocity has grown after some steps of `share` of the limit.
double amplification(const std::string& options, double share) {
  Flow settled(options + "time.safety = 0.5");
  settled.start(cold_drop(settled));
  settled.advance(1500);
  const std::vector<double> state = settled.state();
  std::ostringstream fixed_step;
  fixed_step << "time.dt = " << share * settled.solver.step_limit().dt;

  const Index cells = settled.grid().count();
  const auto continued = [&](double speed) {
    Flow flow(options + fixed_step.str());
    std::ranges::copy(state, flow.solver.state_field(0).data());
    std::mt19937 generator(1);
    for (Index i = 0; i < cells; ++i) {
      double& momentum = flow.solver.state_field(1)[i];
      if (momentum != 0)
        momentum += state[i] * std::uniform_real_distribution(-speed, speed)(generator);
    }
    flow.solver.resume(Clock());
    flow.advance(300);
    const double* v = flow.solver.fields().face_velocity[0];
    return std::vector<double>(v, v + cells);
  };
  try {
    constexpr double kSpeed = 1e-3;
    const std::vector<double> plain = continued(0);
    const std::vector<double> disturbed = continued(kSpeed);
    double worst = 0;
    for (Index i = 0; i < cells; ++i) worst = std::max(worst, std::abs(disturbed[i] - plain[i]));
    return worst / kSpeed;
  } catch (const UnphysicalError&) {
    return INFINITY;
  }
}

TEST(StepLimit, IsSafeBesideAnInterfaceOfRatio100AndNotWasteful) {
  const std::string walls = "wall.velocity = slip; boundary.x = wall; ";
  for (const std::string& box : {walls + "grid.cells = 24; grid.length = 1.7e-6; ",
                                 walls + "boundary.y = wall; grid.cells = 24 24; "
                                         "grid.length = 1.7e-6 1.7e-6; "}) {
    const std::string law = "fluid.transport = proportional; ";
    for (const std::string& fluid :
         {std::string(), law, law + "fluid.shear_viscosity = 5e-3; ",
          law + "fluid.conductivity = 2e5; ",
          law + "fluid.shear_viscosity = 5e-5; fluid.conductivity = 500; "}) {
      EXPECT_LT(amplification(kQuiet + box + fluid, 1), 10) << box << fluid;
      EXPECT_GT(amplification(kQuiet + box + fluid, 2.5), 1e3) << box << fluid;
    }
  }
}

}  // namespace
}  // namespace binodal::testing

// What the solver conserves, its symmetries, and what a step must not do.
#include <gtest/gtest.h>

#include <binodal/exact_sum.hpp>
#include <cstdlib>

#include "flow.hpp"

namespace {
long allocations = 0;
}

// The test program's own operator new, so that allocations can be counted.
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace binodal::testing {
namespace {

std::vector<double> totals(Flow& flow) {
  std::vector<double> result;
  for (int field = 0; field < flow.fields(); ++field) {
    ExactSum sum;
    for (const double value : flow.solver.state_field(field)) sum += value;
    result.push_back(sum.total(MPI_COMM_SELF));
  }
  return result;
}

/// The relative change of each total; momentum against mass times the speed of sound.
std::vector<double> drifts(const std::string& options, int steps) {
  Flow flow("grid.depth = 1e-6; time.dt = 1e-12; " + options);
  flow.start(wavy(flow.grid()));
  const std::vector<double> before = totals(flow);
  flow.advance(steps);
  std::vector<double> result = totals(flow);
  for (int n = 0; n < flow.fields(); ++n) {
    const bool momentum = n > 0 && n < flow.fields() - 1;
    result[n] =
        std::abs(result[n] - before[n]) / std::abs(momentum ? 2.5e4 * before[0] : before[n]);
  }
  return result;
}

const std::string k1d = "grid.cells = 11; grid.length = 6e-6; ";
const std::string k2d = "grid.cells = 11 6; grid.length = 6e-6 4e-6; ";
const std::string k3d = "grid.cells = 4 3 5; grid.length = 3e-6 2e-6 3e-6; ";

TEST(Conservation, OverAHundredThousandNoisySteps) {
  for (const std::string& options : {k1d, k2d, k3d, k2d + "korteweg.energy = total"}) {
    for (const double drift : drifts(options, 100000)) EXPECT_LT(drift, 1e-13) << options;
  }
}

TEST(Conservation, OfMassAndEnergyOnAStaggeredGridOverAHundredThousandNoisySteps) {
  for (const std::string& options :
       {k1d, k2d, k3d, k2d + "boundary.x = wall; boundary.y = wall; wall.contact_angle = 70"}) {
    const std::vector<double> drift =
        drifts(kStaggered + "initial.temperature = 145; " + options, 100000);
    EXPECT_LT(drift.front(), 1e-13) << options;
    EXPECT_LT(drift.back(), 1e-13) << options;
  }
}

TEST(Conservation, InMixedPrecisionOverAHundredThousandNoisySteps) {
  const std::string mixed = "solver.precision = mixed; ";
  for (const std::string& options : {k2d, k3d}) {
    for (const double drift : drifts(mixed + options, 100000)) EXPECT_LT(drift, 1e-13) << options;
    const std::vector<double> drift =
        drifts(mixed + kStaggered + "boundary.x = wall; " + options, 100000);
    EXPECT_LT(drift.front(), 1e-13) << options;
    EXPECT_LT(drift.back(), 1e-13) << options;
  }
}

TEST(Conservation, NoMassCrossesAWallAndNoEnergyAnAdiabaticOneAtRest) {
  for (const std::string& box :
       {k1d + "boundary.x = wall; ", k2d + "boundary.x = wall; boundary.y = wall; ",
        k3d + "boundary.x = wall; boundary.y = wall; boundary.z = wall; "}) {
    for (const char* walls :
         {"",
          "euler.interpolation = ppm; wall.density = extrapolate; fluid.transport = proportional",
          "wall.velocity = slip; wall.density = extrapolate; korteweg.energy = total",
          "wall.density = extrapolate; korteweg.energy = total; korteweg.cross_term = false",
          "wall.x_low.velocity = slip; noise.filter_width = 6.5e-7",
          "grid.layout = staggered; fluid.transport = proportional",
          "grid.layout = staggered; wall.x_low.velocity = slip; noise.filter_width = 6.5e-7"}) {
      const std::vector<double> drift = drifts(box + walls, 500);
      EXPECT_LT(drift.front(), 1e-14) << box << walls;
      EXPECT_LT(drift.back(), 1e-14) << box << walls;
    }
    const std::vector<double> drift = drifts(box + "wall.temperature = 150", 500);
    EXPECT_LT(drift.front(), 1e-14) << box;
    EXPECT_GT(drift.back(), 1e-3) << box;
  }
}

// Without conduction or viscosity, every change is reversible.
TEST(Conservation, WithTotalEnergyCapillarityLeavesTheEntropyAlone) {
  const auto entropy_change = [](int cells, const std::string& cross_term) {
    Flow flow(
        "physics.terms = euler korteweg; korteweg.energy = total; "
        "time.dt = 1e-14; fluid.kappa = 1e-3; grid.length = 6e-6; grid.cells = " +
        std::to_string(cells) + "; korteweg.cross_term = " + cross_term);
    flow.start(wavy(flow.grid()));
    const auto entropy = [&] {
      const auto& fields = flow.solver.fields();
      double sum = 0;
      for (int i = 0; i < cells; ++i) {
        sum += fields.density[i] *
               flow.model.fluid().eos->entropy(fields.density[i], fields.temperature[i]);
      }
      return sum / cells;
    };
    const double before = entropy();
    flow.advance(1000);
    return std::abs(entropy() - before);
  };
  for (const char* cross_term : {"true", "false"}) {
    EXPECT_NEAR(std::log2(entropy_change(64, cross_term) / entropy_change(128, cross_term)), 2, 0.2)
        << cross_term;
  }
}

/// Walls of every kind, with axis a of the original along `axes[a]`.
std::string permuted_case(const std::vector<int>& axes, bool walls, bool staggered) {
  const auto in_order = [&](const std::array<const char*, 3>& values) {
    std::string text;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      text.append(" ").append(values[std::find(axes.begin(), axes.end(), axis) - axes.begin()]);
    }
    return text;
  };
  const std::string first = kAxisNames[axes[0]];
  const std::string second = kAxisNames[axes[1]];
  std::string text =
      "noise.amplitude = 0; time.dt = 1e-12; fluid.bulk_viscosity = 3e-4; "
      "fluid.transport = proportional; initial.temperature = 145; " +
      (staggered ? kStaggered : "euler.interpolation = ppm; ") +
      "grid.cells =" + in_order({"9", "6", "7"}) +
      "; grid.length =" + in_order({"5e-6", "4e-6", "3e-6"});
  const std::string sloped = staggered ? "contact_angle = 50" : "density = extrapolate";
  if (walls) {
    text += "; boundary." + first + " = wall; boundary." + second + " = wall; wall." + first +
            "_low.velocity = slip; wall." + first + "_high." + sloped + "; wall." + second +
            "_low.temperature = 150; wall." + second + "_low." + sloped;
  }
  return text;
}

TEST(Symmetry, PermutingTheAxesPermutesTheResult) {
  const std::vector<std::vector<int>> permutations = {{1, 0}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}};
  for (const auto& axes : permutations) {
    for (const int variant : {0, 1, 2, 3}) {
      const bool walls = variant % 2 == 1;
      const bool staggered = variant >= 2;
      const auto moved = [&](auto values) {
        auto result = values;
        for (std::size_t a = 0; a < axes.size(); ++a) result[axes[a]] = values[a];
        return result;
      };
      std::vector<int> identity = axes;
      std::sort(identity.begin(), identity.end());
      Flow original(permuted_case(identity, walls, staggered));
      original.start(wavy(original.grid()));
      Flow permuted(permuted_case(axes, walls, staggered), [&](const Vector3& position) {
        Vector3 source = position;
        for (std::size_t a = 0; a < axes.size(); ++a) source[a] = position[axes[a]];
        State state = wavy(original.grid())(source);
        state.velocity = moved(state.velocity);
        return state;
      });
      ASSERT_NEAR(permuted.solver.step_limit().dt / original.solver.step_limit().dt, 1, 1e-6);
      original.advance(30);
      permuted.advance(30);
      const auto& a = original.solver.fields();
      const auto& b = permuted.solver.fields();
      original.grid().local.for_each([&](const Index3& cell, Index i) {
        const Index j = permuted.grid().local.offset(moved(cell));
        ASSERT_NEAR(a.density[i], b.density[j], 1e-13);
        ASSERT_NEAR(a.temperature[i], b.temperature[j], 1e-10);
        for (std::size_t c = 0; c < axes.size(); ++c) {
          ASSERT_NEAR(a.velocity[c][i], b.velocity[axes[c]][j], 1e-8);
        }
      });
    }
  }
}

// The grids are wider than a tile, so a cell meets the seams and the lanes elsewhere.
TEST(Symmetry, ShiftingThePeriodicStateShiftsTheResultToTheBit) {
  for (const std::string grid :
       {"grid.cells = 1100; grid.length = 1e-3; ", "grid.cells = 1100 5; grid.length = 1e-3 3e-6; ",
        "grid.cells = 150 70 3; grid.length = 1e-4 4e-5 2e-6; ",
        "grid.layout = staggered; grid.cells = 1100; grid.length = 1e-3; ",
        "grid.layout = staggered; grid.cells = 1100 2; grid.length = 1e-3 3e-6; ",
        "grid.layout = staggered; grid.cells = 230 70 3; grid.length = 1e-4 4e-5 2e-6; "}) {
    Flow original(grid + "noise.amplitude = 0");
    original.start(wavy(original.grid()));
    const auto shifted = [&](const std::vector<double>& state) {
      const Box& box = original.grid().local;
      std::vector<double> result(state.size());
      for (Index i = 0; i < std::ssize(state); ++i) {
        Index3 cell = box.cell(i % box.count());
        for (int d = 0; d < 3; ++d) cell[d] = (cell[d] + 11) % box.size[d];
        result[i - i % box.count() + box.offset(cell)] = state[i];
      }
      return result;
    };
    Flow moved(grid + "noise.amplitude = 0");
    const std::vector<double> start = shifted(original.state());
    std::copy(start.begin(), start.end(), moved.solver.state_field(0).data());
    moved.solver.resume(Clock());
    original.advance(3);
    moved.advance(3);
    EXPECT_TRUE(shifted(original.state()) == moved.state()) << grid;
  }
}

TEST(Step, AllocatesNothing) {
  for (const std::string& options :
       {k1d, k3d + "solver.precision = mixed",
        kStaggered + k2d + "boundary.x = wall; noise.filter_width = 7e-7",
        k3d + "korteweg.energy = total; noise.filter_width = 1e-6",
        k2d + "boundary.x = wall; wall.density = extrapolate; fluid.transport = proportional"}) {
    Flow flow(options + "; grid.depth = 1e-5", uniform(0.6, 160));
    flow.advance(1);
    const long before = allocations;
    flow.advance(5);
    EXPECT_EQ(allocations, before) << options;
  }
}

TEST(Step, DrawsNoNormalsWithoutNoiseAndOnceForAllStagesWithIt) {
  struct Counter : Normals {
    int& draws;
    explicit Counter(int& draws) : draws(draws) {}
    void begin_step(std::int64_t /*step*/) override {}
    void draw(const Locations& /*locations*/, std::size_t /*first*/,
              std::span<const NormalRows> /*rows*/) override {
      ++draws;
    }
  };
  Flow flow(k2d + "noise.amplitude = 0", uniform(0.6, 160));
  int draws = 0;
  RightHandSide rhs(make_scheme(flow.model), std::make_unique<Counter>(draws));
  const auto draws_in = [&](int stage) {
    rhs.evaluate(flow.state().data(), 0, stage, {flow.state().data()});
    return std::exchange(draws, 0);
  };
  rhs.begin_step(0, 0);
  EXPECT_EQ(draws_in(0), 0);
  rhs.begin_step(0, 1);
  EXPECT_GT(draws_in(0), 0);
  EXPECT_EQ(draws_in(1) + draws_in(2), 0);
}

}  // namespace
}  // namespace binodal::testing

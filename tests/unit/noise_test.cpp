// The generator, its normals, and the fluctuations that a run builds from them. Every bound is 4.5
// standard errors, which a correct generator passes in all of these with a chance of 99.9%.
#include <Random123/philox.h>
#include <gtest/gtest.h>

#include <numeric>

#include "flow.hpp"
#include "noise/noise_settings.hpp"
#include "noise/philox.hpp"
#include "rhs/term_set.hpp"

namespace binodal::testing {
namespace {

constexpr double kBound = 4.5;

TEST(Philox, MatchesThePublishedVectorsAndRandom123) {
  using Block = std::array<std::uint32_t, 4>;
  const auto first_lane = [](Block counter, std::array<std::uint32_t, 2> key) {
    const auto words = Philox(key, {counter[2], counter[3]})(std::array{Words{counter[0]}},
                                                             std::array{Words{counter[1]}})[0];
    return Block{words[0][0], words[1][0], words[2][0], words[3][0]};
  };
  // Random123's known answers for philox4x32 with 10 rounds.
  EXPECT_EQ(first_lane({}, {}), (Block{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(first_lane({~0U, ~0U, ~0U, ~0U}, {~0U, ~0U}),
            (Block{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
  EXPECT_EQ(first_lane({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, {0xa4093822, 0x299f31d0}),
            (Block{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));

  Words counters = {};
  for (int lane = 0; lane < kFloatLanes; ++lane) counters[lane] = 0x9abcdef1U * (lane + 1);
  const auto words =
      Philox({5, 6}, {2, 3})(std::array{~counters, counters}, std::array{counters, ~counters})[1];
  for (int lane = 0; lane < kFloatLanes; ++lane) {
    const philox4x32_ctr_t expected =
        philox4x32_R(10, {{counters[lane], ~counters[lane], 2, 3}}, {{5, 6}});
    for (int n = 0; n < 4; ++n) EXPECT_EQ(words[n][lane], expected.v[n]);
  }
}

TEST(BoxMuller, AgreesWithTheExactFunctionsOutToTheTails) {
  for (std::uint32_t n = 0; n < 20000; ++n) {
    const std::uint32_t radial = n < 2 ? 0 - n : (n * 2654435761U) >> (n % 32);
    const std::uint32_t angular = n * 2246822519U;
    const auto [a, b] = box_muller(Words{radial}, Words{angular});
    const double u = (radial >> 1) * 0x1p-31 + 0x1p-32;
    const double radius = std::sqrt(-2 * std::log(u)) * (radial % 2 == 0 ? 1 : -1);
    const double angle = static_cast<std::int32_t>(angular) * 0x1p-32 * std::numbers::pi;
    const double tolerance = 2e-6 + 2e-7 / std::abs(radius);  // u is rounded to single precision
    EXPECT_NEAR(a[0], radius * std::cos(angle), tolerance);
    EXPECT_NEAR(b[0], radius * std::sin(angle), tolerance);
  }
}

/// W_A and W_B of every channel over a whole grid: [2 × channel + (0 or 1)][location].
std::vector<std::vector<double>> draw_all(const std::string& options, std::int64_t step) {
  Settings settings = settings_of(options);
  const Model model(settings, MPI_COMM_SELF);
  const Grid& grid = model.grid();
  const auto& channels = model.terms().channels();
  const auto normals = NoiseSettings(model.context(), channels).make_normals();
  normals->begin_step(step);

  std::vector<std::vector<double>> result(2 * channels.size());
  const Index length = whole_float_vectors(grid.cells[0]);
  std::vector<std::uint32_t> codes(length);
  std::vector<float> buffer(4 * length);
  const std::array<NormalRows, 2> rows = {
      {{buffer.data(), &buffer[length]}, {&buffer[2 * length], &buffer[3 * length]}}};
  Box{.size = {1, grid.cells[1], grid.cells[2]}}.for_each([&](const Index3& start, Index /*row*/) {
    for (Index x = 0; x < length; ++x) codes[x] = code_in_plane(grid, {x, start[1], start[2]});
    for (std::size_t first = 0, count = 0; first < channels.size(); first += count) {
      count = channels_drawn_together(channels, first);
      normals->draw({{start, {grid.cells[0], 1, 1}}, codes.data()}, first, {rows.data(), count});
      for (std::size_t n = 0; n < 2 * count; ++n) {
        std::copy_n(rows[n / 2][n % 2], grid.cells[0], std::back_inserter(result[2 * first + n]));
      }
    }
  });
  return result;
}

const std::string kCube = "grid.cells = 64 64 32; grid.length = 1 1 1; ";

TEST(Normals, HaveTheRightMomentsAndTails) {
  std::array<double, 5> moments = {};
  std::array<double, 6> beyond = {};
  for (std::int64_t step = 0; step < 4; ++step) {
    for (const auto& values : draw_all(kCube, step)) {
      for (const double x : values) {
        moments = {moments[0] + 1, moments[1] + x, moments[2] + x * x, moments[3] + x * x * x,
                   moments[4] + x * x * x * x};
        for (int n = 1; n < 6 && std::abs(x) > n; ++n) ++beyond[n];
      }
    }
  }
  const double count = moments[0];
  const std::array<double, 5> means = {1, 0, 1, 0, 3};
  const std::array<double, 5> variances = {0, 1, 2, 15, 96};
  for (int n = 1; n < 5; ++n) {
    EXPECT_NEAR(moments[n] / count, means[n], kBound * std::sqrt(variances[n] / count)) << n;
  }
  for (int n = 1; n < 6; ++n) {
    const double expected = count * std::erfc(n / std::numbers::sqrt2);
    EXPECT_NEAR(beyond[n], expected, kBound * std::sqrt(expected)) << n;
  }
  EXPECT_GT(beyond[5], 0);  // 7.8 are expected
}

/// The correlation of two series, and of their squares, in standard errors: the larger of them.
double correlation(const std::vector<double>& a, const std::vector<double>& b,
                   std::size_t lag = 0) {
  double plain = 0;
  double squares = 0;
  for (std::size_t i = 0; i + lag < a.size(); ++i) {
    plain += a[i] * b[i + lag];
    squares += (a[i] * a[i] - 1) * (b[i + lag] * b[i + lag] - 1) / 2;
  }
  return std::max(std::abs(plain), std::abs(squares)) / std::sqrt(a.size() - lag);
}

TEST(Normals, AreUncorrelatedBetweenNeighbouringSeedsStepsCellsAndChannels) {
  const auto normals = draw_all(kCube, 7);
  EXPECT_LT(correlation(normals[0], draw_all(kCube + "noise.seed = 2", 7)[0]), kBound);
  EXPECT_LT(correlation(normals[0], draw_all(kCube, 8)[0]), kBound);
  EXPECT_LT(correlation(normals[0], draw_all(kCube, 7 + (std::int64_t{1} << 32))[0]), kBound);
  for (const std::size_t lag : {1, 2, 63, 64, 65, 64 * 64}) {
    EXPECT_LT(correlation(normals[0], normals[0], lag), kBound) << lag;
  }
  for (std::size_t n = 1; n < normals.size(); ++n) {
    EXPECT_LT(correlation(normals[0], normals[n]), kBound) << n;
    EXPECT_LT(correlation(normals[n - 1], normals[n]), kBound) << n;
  }
}

TEST(Normals, OfATermDoNotDependOnTheOthers) {
  const std::string small = "grid.cells = 5 4 3; grid.length = 1 1 1; ";
  EXPECT_EQ(draw_all(small, 3).back(), draw_all(small + "physics.terms = heat", 3).back());
}

TEST(Normals, FilteredHaveTheVarianceOfACellOfTheFiltersWidth) {
  const auto normals = draw_all(kCube + "noise.filter_width = 0.0625", 0);  // 4 × 4 × 2 cells
  double sum = 0;
  for (const auto& values : normals)
    sum += std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  // The transfer is at most 1, so at least one location in 32 counts as independent.
  const auto independent = static_cast<double>(normals.size() * normals[0].size()) / 32;
  EXPECT_NEAR(sum / independent, 1, kBound * std::sqrt(2 / independent));
}

struct Estimate {
  double mean;
  double error;
};

/// The means of a run's samples, with errors from 40 blocks that are far longer than its memory.
std::vector<Estimate> averages(Flow& flow, int steps_a_block,
                               const std::function<std::vector<double>()>& sample) {
  constexpr int kBlocks = 40;
  constexpr int kEvery = 5;
  flow.advance(2 * steps_a_block);
  std::vector<Estimate> result(sample().size());
  for (int block = 0; block < kBlocks; ++block) {
    std::vector<double> means(result.size());
    for (int step = 0; step < steps_a_block; step += kEvery) {
      flow.advance(kEvery);
      const std::vector<double> values = sample();
      for (std::size_t n = 0; n < means.size(); ++n) means[n] += values[n] * kEvery / steps_a_block;
    }
    for (std::size_t n = 0; n < means.size(); ++n) {
      result[n] = {result[n].mean + means[n] / kBlocks,
                   result[n].error + means[n] * means[n] / kBlocks};
    }
  }
  for (auto& [mean, error] : result) error = std::sqrt((error - mean * mean) / (kBlocks - 1));
  return result;
}

constexpr double kRho = 0.63;
constexpr double kT = 145.85;

/// The variances of ρ, T and each velocity over theory, in the cells of `region`. Odd cell counts
/// leave only k = 0 frozen; `held` is its share of the cells for T and v.
std::vector<double> variance_ratios(Flow& flow, const Box& region, double held) {
  const Grid& grid = flow.grid();
  const EquationOfState& eos = *flow.model.fluid().eos;
  const double energy = kBoltzmann * kT / grid.cell_volume();
  const auto& fields = flow.solver.fields();
  std::vector<double> ratios(flow.fields());
  region.for_each([&](const Index3& cell, Index /*offset*/) {
    const Index i = grid.local.offset(cell);
    const double density = fields.density[i] - kRho;
    // Σ δρ (∂P/∂ρ / ρ − κL) δρ has k_B T/ΔV for each mode.
    double force = eos.dp_drho(kRho, kT) / kRho * density;
    for (int n = 0; n < 2 * grid.dimension; ++n) {
      Index3 next = cell;
      next[n / 2] = image_index(grid, n / 2, cell[n / 2] + (n % 2 == 0 ? -1 : 1));
      force += flow.model.fluid().kappa *
               (fields.density[i] - fields.density[grid.local.offset(next)]) /
               std::pow(grid.spacing[n / 2], 2);
    }
    ratios[0] += density * force * (1 - held) / (1 - 1 / static_cast<double>(grid.count()));
    ratios[1] += kRho * eos.heat_capacity(kRho, kT) / kT * std::pow(fields.temperature[i] - kT, 2);
    for (int c = 0; c < grid.dimension; ++c)
      ratios[2 + c] += kRho * std::pow(fields.velocity[c][i], 2);
  });
  for (double& ratio : ratios) ratio /= energy * static_cast<double>(region.count()) * (1 - held);
  return ratios;
}

const std::string kLiquid =
    "grid.cells = 7 5; grid.length = 3.5e-6 3e-6; grid.depth = 1e-3; fluid.bulk_viscosity = 5e-4; "
    "time.dt = 1e-12; ";

TEST(NoisyRun, HasTheVariancesOfTheoryAndNotIfTheAmplitudeIsFivePerCentOff) {
  for (const std::string amplitude : {"1", "0.95", "1.05"}) {
    Flow flow(kLiquid + "noise.amplitude = " + amplitude, uniform(kRho, kT));
    const auto sample = [&] { return variance_ratios(flow, flow.grid().local, 1.0 / 35); };
    for (const auto [mean, error] : averages(flow, 2500, sample)) {
      EXPECT_EQ(std::abs(mean - 1) < kBound * error, amplitude == "1") << mean << " ± " << error;
    }
  }
}

TEST(NoisyRun, HasThemInEveryLayerBetweenWalls) {
  for (const char* walls :
       {"", "wall.y_high.velocity = slip; wall.y_high.temperature = adiabatic"}) {
    Flow flow(kLiquid + "boundary.y = wall; wall.temperature = 145.85; " + walls,
              uniform(kRho, kT));
    const auto sample = [&] {
      std::vector<double> all;
      for (Index layer = 0; layer < 5; ++layer) {
        for (const double ratio : variance_ratios(flow, {{0, layer, 0}, {7, 1, 1}}, 0))
          all.push_back(ratio);
      }
      return all;
    };
    for (const auto [mean, error] : averages(flow, 5000, sample)) {
      EXPECT_NEAR(mean, 1, kBound * error);
      EXPECT_LT(error, 0.02);
    }
  }
}

}  // namespace
}  // namespace binodal::testing

// The pack of floats, against the standard library.
#include <gtest/gtest.h>

#include <array>
#include <binodal/single_pack.hpp>

namespace binodal::testing {
namespace {

TEST(SinglePack, HasALogarithmThatIsRightToItsRounding) {
  for (int n = -30000; n <= 30000; ++n) {
    const SinglePack x = std::pow(10.0, n * 1e-3);
    const double exact = std::log(double{x[0]});
    EXPECT_NEAR(log(x)[kLanesOf<float> - 1], exact, 2e-7 * std::abs(exact)) << x[0];
  }
}

TEST(SinglePack, SelectsLaneByLaneAsAPackDoes) {
  std::array<float, kLanesOf<float>> floats = {};
  std::array<double, kLanes> doubles = {};
  floats[1] = 3;
  doubles[1] = 3;
  const auto formula = [](auto x) { return select(x > 1, sqrt(x + 1.0), -5); };
  for (int lane = 0; lane < kLanes; ++lane) {
    EXPECT_EQ(formula(load_pack(floats.data()))[lane], lane == 1 ? 2 : -5);
    EXPECT_EQ(formula(load_pack(doubles.data()))[lane], lane == 1 ? 2 : -5);
  }
}

}  // namespace
}  // namespace binodal::testing

// A noise filter that leaves long waves alone. With G a Gaussian, it is 2G − G∗G, whose transfer
// 1 − (1 − Ĝ)² lies between 0 and 1 and departs from 1 only at fourth order in k.
#include <binodal/noise_filter.hpp>
#include <cmath>
#include <numbers>

namespace binodal {
namespace {

/// The sum over both sides of f(weight).
double two_sided_sum(const std::vector<double>& weights, double (*f)(double)) {
  double sum = -f(weights[0]);
  for (const double weight : weights) sum += 2 * f(weight);
  return sum;
}

/// A Gaussian of `sigma` cells, out to `radius`, that sums to one.
std::vector<double> gaussian(double sigma, int radius) {
  std::vector<double> weights(radius + 1);
  for (int n = 0; n <= radius; ++n) weights[n] = std::exp(-0.5 * n * n / (sigma * sigma));
  const double sum = two_sided_sum(weights, [](double weight) { return weight; });
  for (double& weight : weights) weight /= sum;
  return weights;
}

std::vector<double> flat_top(double sigma, int radius) {
  std::vector<double> weights = gaussian(sigma, radius);
  const std::vector<double> twice = gaussian(std::numbers::sqrt2 * sigma, radius);
  for (int n = 0; n <= radius; ++n) weights[n] = 2 * weights[n] - twice[n];
  return weights;
}

class FlatTopFilter : public NoiseFilter {
 public:
  explicit FlatTopFilter(const Context& context) : grid_(context.grid), width_(context.width) {}

  /// The filtered noise has the variance that a cell of the filter's width would have.
  [[nodiscard]] std::vector<double> weights(int axis) const override {
    const double cells = width_ / grid_.spacing[axis];
    if (cells <= 1) return {1.0};
    const int radius = static_cast<int>(std::ceil(2 * cells));  // σ is near 0.41 of the width
    double low = 0.1;
    double high = cells;
    for (int halving = 0; halving < 50; ++halving) {
      const double sigma = (low + high) / 2;
      const double variance =
          two_sided_sum(flat_top(sigma, radius), [](double weight) { return weight * weight; });
      (variance > 1 / cells ? low : high) = sigma;
    }
    return flat_top(low, radius);
  }

 private:
  const Grid& grid_;
  double width_;
};

const Registration<NoiseFilter, FlatTopFilter> kFlatTop{
    "flat-top", "keeps long waves to fourth order, and falls off like a Gaussian"};

}  // namespace
}  // namespace binodal

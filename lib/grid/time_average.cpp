#include "grid/time_average.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace binodal {
namespace {

constexpr double kAverageTolerance = 1e-9;
constexpr int kMostHalvings = 2000;  // bounds the work on a function that is rough all over

/// A part of the step, as fractions of it, with the function at five equally spaced points.
struct Panel {
  double start;
  double width;
  std::array<double, 5> f;

  [[nodiscard]] double integral() const {
    return width / 12 * (f[0] + 4 * f[1] + 2 * f[2] + 4 * f[3] + f[4]);
  }
  [[nodiscard]] double error() const {
    return std::abs(integral() - width / 6 * (f[0] + 4 * f[2] + f[4]));
  }
};

}  // namespace

TimeAverage time_average(const std::function<double(double)>& function, double start,
                         double duration) {
  TimeAverage found = {0, {start, INFINITY}, {start, -INFINITY}};
  bool is_finite = true;
  const auto sample = [&](double fraction) {
    const double time = start + fraction * duration;
    const double value = function(time);
    if (!is_finite) return 0.0;
    is_finite = std::isfinite(value);
    if (!is_finite || value < found.least.value) found.least = {time, value};
    if (!is_finite || value > found.greatest.value) found.greatest = {time, value};
    return is_finite ? value : 0;
  };
  std::vector<Panel> panels;  // a heap, with the greatest error first
  const auto add = [&](double from, double width, double first, double middle, double last) {
    panels.push_back(
        {from,
         width,
         {first, sample(from + width / 4), middle, sample(from + 0.75 * width), last}});
    std::ranges::push_heap(panels, {}, &Panel::error);
  };

  constexpr double kWidth = 1.0 / kPartsOfAStep;
  double last = sample(0);
  for (int n = 0; n < kPartsOfAStep; ++n) {
    const double first = last;
    const double middle = sample((n + 0.5) * kWidth);
    last = sample((n + 1) * kWidth);
    add(n * kWidth, kWidth, first, middle, last);
  }
  for (int n = 0; n < kMostHalvings && is_finite; ++n) {
    const Panel worst = panels.front();
    if (worst.error() <= kAverageTolerance * (found.greatest.value - found.least.value)) break;
    std::ranges::pop_heap(panels, {}, &Panel::error);
    panels.pop_back();
    add(worst.start, worst.width / 2, worst.f[0], worst.f[1], worst.f[2]);
    add(worst.start + worst.width / 2, worst.width / 2, worst.f[2], worst.f[3], worst.f[4]);
  }
  for (const Panel& panel : panels) found.mean += panel.integral();
  return found;
}

}  // namespace binodal

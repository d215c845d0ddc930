#include "study/barrier/climb.hpp"

#include <algorithm>

#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

constexpr double kLongestStride = 0.1;  // of the distance
constexpr double kLargestChange = 0.3;  // of ρ_l − ρ_v, in any cell
constexpr double kTouch = 0.5;          // of the nucleus's depth

class Climber {
 public:
  Climber(Minimiser& minimiser, const Metastable& metastable, State start,
          const ClimbOptions& options)
      : minimiser_(minimiser),
        landscape_(minimiser.landscape()),
        metastable_(metastable),
        options_(options),
        tolerance_(landscape_.conditions().settings[kTolerance]),
        last_step_(minimiser.steps() + landscape_.conditions().settings[kMaxIterations]),
        state_(std::move(start)) {}

  // Newton's method for the distance at which the slope vanishes, with strides that shorten
  // whenever the slope changes its sign.
  Climb follow_spheres() {
    const Restraint sphere = {.centre = &metastable_.state.density,
                              .origin = &metastable_.state.density,
                              .held_axes = options_.held_axes};
    const double farthest =
        landscape_.jump() * std::sqrt(1.5 * metastable_.room / landscape_.grid().cell_volume());
    double stride = options_.leaves_minimum != 0 ? kLongestStride / 20 : kLongestStride;
    double last_slope = 0;
    double gentlest = INFINITY;  // slope at a change of sign
    int kinks = 0;
    Values before;
    for (int push = options_.leaves_minimum;; push = 0) {
      if (!settle(sphere, 0.03, last_step_ - minimiser_.steps())) return failure();
      const Balance balance = minimiser_.balance(state_, sphere);
      const double slope = push != 0 ? 0 : balance.slope;
      auto [tangent, curvature] = minimiser_.tangent(state_, balance);
      if (push == 0 && curvature < 0 && is_stationary(balance)) return saddle(balance, tangent);
      if (balance.radius < 1e-3 * landscape_.jump() || (balance.radius > farthest && slope > 0)) {
        return {Climb::kNoTop, std::move(state_)};
      }

      if (slope * last_slope < 0) {
        const double gentler = std::min(std::abs(slope), std::abs(last_slope));
        if (gentler > gentlest / 2 && ++kinks == 3) return follow_lowest_mode(before);
        gentlest = std::min(gentlest, gentler);
        stride /= 2;
      } else {
        stride = std::min(1.4 * stride, kLongestStride);
      }
      last_slope = slope;
      const double longest = std::min(stride * balance.radius, kLargestChange * landscape_.jump() /
                                                                   landscape_.largest(tangent));
      double step = std::copysign(longest, push != 0 ? push : slope);
      if (push == 0 && curvature < 0) step = std::clamp(-slope / curvature, -longest, longest);
      before = state_.density;
      if (!advance(std::move(tangent), step)) return failure();
    }
  }

 private:
  // Where the lowest state on a sphere jumps from one valley to another, its free energy has a
  // kink, and the saddle lies on the ridge between the two. From the top of the straight line
  // across, this goes uphill along the lowest mode and downhill along all others.
  Climb follow_lowest_mode(const Values& across) {
    constexpr int kSamples = 10;
    Values mode = plus(across, -1, state_.density);
    const Values first = state_.density;
    for (int n = 1; n <= kSamples; ++n) {
      State sample = landscape_.at(plus(first, static_cast<double>(n) / kSamples, mode));
      if (sample.energy > state_.energy) state_ = std::move(sample);
    }
    landscape_.normalise(mode);
    const Restraint plane = {
        .normal = &mode, .origin = &metastable_.state.density, .held_axes = options_.held_axes};
    double stride = kLargestChange / 3;
    for (double last_step = 0;;) {
      const double longest = stride * landscape_.jump() / landscape_.largest(mode);
      settle(plane, 0.1, 5, 2 * longest);
      if (has_strayed_ || minimiser_.steps() >= last_step_) return failure();
      Restraint held = plane;
      held.normal = nullptr;
      Mode lowest = lowest_mode(minimiser_, landscape_.stiffness(state_.density),
                                minimiser_.balance(state_, held).normals, mode, 0.02,
                                1e-4 * landscape_.typical_stiffness());
      if (landscape_.dot(lowest.shape, mode) < 0) scale(lowest.shape, -1);
      mode = std::move(lowest.shape);
      const Balance balance = minimiser_.balance(state_, plane);
      if (lowest.eigenvalue < 0 && is_stationary(balance)) return saddle(balance, mode);
      const double step = lowest.eigenvalue < 0
                              ? std::clamp(-balance.slope / lowest.eigenvalue, -longest, longest)
                              : std::copysign(longest, balance.slope);
      const bool overshot = step * last_step < 0 && std::abs(step) == longest;
      stride = std::min(overshot ? stride / 2 : 1.2 * stride, kLargestChange / 3);
      last_step = step;
      if (!advance(mode, step)) return failure();
    }
  }

  /// The size of the terms that cancel at a saddle.
  [[nodiscard]] double force_scale() const {
    const Values nucleus = metastable_.nucleus(state_.density);
    return landscape_.norm(landscape_.capillary_term(nucleus)) +
           1e-4 * landscape_.typical_stiffness() * landscape_.norm(nucleus);
  }

  [[nodiscard]] bool is_stationary(const Balance& balance) const {
    return std::hypot(balance.slope, balance.residual_norm) <=
           std::max(tolerance_ * force_scale(), 2 * landscape_.round_off());
  }

  bool settle(const Restraint& restraint, double share_of_slope, Count most_steps,
              double longest_step = INFINITY) {
    const auto strays = [&](const State& state) {
      return has_strayed_ = options_.keep_off != 0 &&
                            (metastable_.touched(state.density, kTouch) & options_.keep_off) != 0;
    };
    return minimiser_.minimise(state_, restraint,
                               {.residual = tolerance_ * force_scale() / 2,
                                .share_of_slope = share_of_slope,
                                .most_steps = static_cast<int>(std::min<Count>(most_steps, 1e9)),
                                .longest_step = longest_step,
                                .gives_up = strays});
  }

  // A stride counts as a step, so that every search ends.
  bool advance(Values direction, double step) {
    minimiser_.pulse();
    if (minimiser_.steps() >= --last_step_) return false;
    scale(direction, step);
    for (int tries = 0; tries < 10; ++tries, scale(direction, 0.5)) {
      if (std::optional<State> next = minimiser_.moved(state_, direction)) {
        state_ = std::move(*next);
        return true;
      }
    }
    return false;
  }

  Climb saddle(const Balance& balance, Values growth) {
    const double unit = force_scale();
    const double left = std::hypot(balance.slope, balance.residual_norm) / unit;
    const double holding = options_.held_axes != 0 ? landscape_.norm(state_.gradient) / unit : 0;
    return {Climb::kSaddle, std::move(state_), options_.held_axes,
            left,           holding,           std::move(growth)};
  }

  Climb failure() {
    const double left = landscape_.norm(state_.gradient) / force_scale();
    return {has_strayed_ ? Climb::kStrayed : Climb::kNotConverged, std::move(state_),
            options_.held_axes, left};
  }

  Minimiser& minimiser_;
  const Landscape& landscape_;
  const Metastable& metastable_;
  ClimbOptions options_;
  double tolerance_;
  Count last_step_;
  State state_;
  bool has_strayed_ = false;
};

}  // namespace

Climb climb(Minimiser& minimiser, const Metastable& metastable, State start,
            const ClimbOptions& options) {
  return Climber(minimiser, metastable, std::move(start), options).follow_spheres();
}

}  // namespace binodal::barrier

#include "study/barrier/climb.hpp"

#include <algorithm>

#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

constexpr double kLongestStride = 0.1;  // of the distance
constexpr double kLargestStride = 0.3;  // of ρ_l − ρ_v, in any cell
constexpr double kTouch = 0.5;          // of the nucleus's depth

/// A minimum on a sphere.
struct Foothold {
  State state;
  Values tangent;
  double radius = 0;
  double slope = 0;
  double curvature = 0;
};

/// Newton's step towards a maximum, where there is one ahead.
double uphill(double slope, double curvature, double longest) {
  return curvature < 0 ? std::clamp(-slope / curvature, -longest, longest)
                       : std::copysign(longest, slope);
}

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
                              .fixed_axes = options_.fixed_axes};
    const double farthest =
        landscape_.jump() * std::sqrt(1.5 * metastable_.room / landscape_.grid().cell_volume());
    double stride = options_.leaves_minimum != 0 ? kLongestStride / 20 : kLongestStride;
    double gentlest = INFINITY;  // slope at a change of sign
    int kinks = 0;
    std::optional<Foothold> last;
    std::optional<Foothold> flattest;
    for (;;) {
      if (!settle(sphere, 0.03, last_step_ - minimiser_.steps())) return failure();
      const Balance balance = minimiser_.balance(state_, sphere);
      if (options_.leaves_minimum != 0 && last && has_fallen_from(*last, balance)) {
        if (++kinks >= 3) return follow_lowest_mode(*last);
        stride = std::abs(balance.radius - last->radius) / (3 * last->radius);
      } else {
        auto [tangent, curvature] = minimiser_.tangent(state_, balance);
        Foothold here = {state_, std::move(tangent), balance.radius, balance.slope, curvature};
        if (!last && options_.leaves_minimum != 0) {
          here.slope = options_.leaves_minimum * std::numeric_limits<double>::min();
          here.curvature = 0;
        }
        if (here.curvature < 0 && is_stationary(balance)) return saddle(balance, here.tangent);
        if (here.radius < 1e-3 * landscape_.jump() || (here.radius > farthest && here.slope > 0)) {
          return {Climb::kNoTop, std::move(state_)};
        }
        if (here.curvature < 0 && (!flattest || std::abs(here.slope) < std::abs(flattest->slope))) {
          flattest = here;
        }
        const bool has_turned = last && (here.slope < 0) != (last->slope < 0);
        if (has_turned) {
          const double gentler = std::min(std::abs(here.slope), std::abs(last->slope));
          if (gentler > gentlest / 2 && ++kinks >= 3)
            return follow_lowest_mode(flattest.value_or(here));
          gentlest = std::min(gentlest, gentler);
        }
        stride = has_turned ? stride / 2 : std::min(1.4 * stride, kLongestStride);
        last = std::move(here);
      }
      if (!stride_from(*last, stride)) return failure();
    }
  }

  // Where the lowest state on a sphere jumps from one valley to another, its free energy has a
  // kink. A saddle lies near where each valley ends, but its unstable mode is too far from radial.
  // From there, this goes uphill along the lowest mode and downhill along all others.
  Climb follow_lowest_mode(Foothold start) {
    constexpr double kLongest = kLargestStride / 6;
    state_ = std::move(start.state);
    Values& mode = start.tangent;
    const double floor = state_.energy - force_scale() * metastable_.distance(state_.density) / 4;
    const Restraint plane = {
        .normal = &mode, .origin = &metastable_.state.density, .fixed_axes = options_.fixed_axes};
    double stride = kLongest / 2;
    for (double last_step = 0; !has_strayed_ && state_.energy > floor;) {
      Restraint fixed = plane;
      fixed.normal = nullptr;
      Mode lowest = lowest_mode(minimiser_, landscape_.hessian(state_.density),
                                minimiser_.balance(state_, fixed).normals, mode, 0.02,
                                1e-4 * landscape_.typical_stiffness());
      if (landscape_.dot(lowest.shape, mode) < 0) scale(lowest.shape, -1);
      mode = std::move(lowest.shape);
      const double longest = stride * landscape_.jump() / landscape_.largest(mode);
      settle(plane, 0.1, 1, longest);
      const Balance balance = minimiser_.balance(state_, plane);
      if (lowest.eigenvalue < 0 && is_stationary(balance)) return saddle(balance, mode);
      const double step = uphill(balance.slope, lowest.eigenvalue, longest);
      const bool overshot = step * last_step < 0 && std::abs(step) == longest;
      stride = std::min(overshot ? stride / 2 : 1.2 * stride, kLongest);
      last_step = step;
      if (!advance(mode, step)) break;
    }
    return failure();
  }

 private:
  /// Whether the state is lower than the slopes explain, and so in another valley.
  [[nodiscard]] bool has_fallen_from(const Foothold& last, const Balance& now) const {
    const double way = now.radius - last.radius;
    const double expected = last.state.energy + way * (last.slope + now.slope) / 2;
    return expected - state_.energy >
           std::abs(way) * std::max(std::abs(last.slope), std::abs(now.slope)) / 2 +
               1e-6 * force_scale() * now.radius;
  }

  bool stride_from(const Foothold& from, double stride) {
    const double longest = std::min(stride * from.radius, kLargestStride * landscape_.jump() /
                                                              landscape_.largest(from.tangent));
    state_ = from.state;
    return advance(from.tangent, uphill(from.slope, from.curvature, longest));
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

  bool settle(const Restraint& restraint, double fraction_of_slope, Count most_steps,
              double longest_step = INFINITY) {
    const auto strays = [&](const State& state) {
      return has_strayed_ = options_.keep_off != 0 &&
                            (metastable_.touched(state.density, kTouch) & options_.keep_off) != 0;
    };
    return minimiser_.minimise(state_, restraint,
                               {.residual = tolerance_ * force_scale() / 2,
                                .fraction_of_slope = fraction_of_slope,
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
    const double holding = options_.fixed_axes != 0 ? landscape_.norm(state_.gradient) / unit : 0;
    return {Climb::kSaddle, std::move(state_), options_.fixed_axes,
            left,           holding,           std::move(growth)};
  }

  Climb failure() {
    const double left = landscape_.norm(state_.gradient) / force_scale();
    return {has_strayed_ ? Climb::kStrayed : Climb::kNotConverged, std::move(state_),
            options_.fixed_axes, left};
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

Climb climb_along(Minimiser& minimiser, const Metastable& metastable, const State& start,
                  const Values& mode, unsigned keep_off) {
  return Climber(minimiser, metastable, start, {.keep_off = keep_off})
      .follow_lowest_mode({start, mode});
}

}  // namespace binodal::barrier

#include "study/barrier/minimiser.hpp"

#include <algorithm>

namespace binodal::barrier {
namespace {

/// Of ρ_l − ρ_v, in any cell. Beyond it the model means little, and a step could pass a barrier.
constexpr double kLargestChange = 0.3;

}  // namespace

Minimiser::Minimiser(const Landscape& landscape, std::function<void()> pulse)
    : landscape_(landscape), pulse_(std::move(pulse)), model_(landscape) {}

Balance Minimiser::balance(const State& state, const Restraint& restraint) const {
  Balance found;
  found.normals = landscape_.forbidden();
  if (restraint.centre != nullptr) {
    found.outward = plus(state.density, -1, *restraint.centre);
    found.radius = landscape_.normalise(found.outward);
  } else if (restraint.normal != nullptr) {
    found.outward = *restraint.normal;
  }
  for (int axis = 0; axis < landscape_.grid().dimension; ++axis) {
    if ((restraint.fixed_axes >> axis & 1) == 0) continue;
    landscape_.extend(found.normals,
                      landscape_.translation(plus(state.density, -1, *restraint.origin), axis));
  }
  if (!found.outward.empty() && landscape_.extend(found.normals, found.outward)) {
    // It is taken at a fixed place, so a force that holds the nucleus is no part of the slope.
    const double overlap = landscape_.dot(found.outward, found.normals.back());
    found.outward = found.normals.back();
    scale(found.outward, 1 / overlap);
    found.slope = landscape_.dot(state.gradient, found.outward);
  }
  found.residual = state.gradient;
  landscape_.project(found.residual, found.normals);
  found.residual_norm = landscape_.norm(found.residual);
  return found;
}

// A sphere bends away from its tangent, which adds −slope/radius to every curvature.
Hessian Minimiser::hessian_on(const State& state, const Balance& balance) const {
  Hessian hessian = landscape_.hessian(state.density);
  add(hessian.local, -balance.slope / balance.radius, landscape_.fluid());
  return hessian;
}

Minimiser::Tangent Minimiser::tangent(const State& state, const Balance& balance) {
  constexpr double kLongest = 30;  // or else a nearly free motion has taken over
  const Hessian hessian = hessian_on(state, balance);
  Values image = landscape_.zeros();
  landscape_.apply_hessian(hessian, balance.outward, image);
  ModelStep::Result step = model_.find(image, hessian, balance.normals, kLongest, 3e-3);
  if (step.length > 0.99 * kLongest) {
    step = model_.find(image, hessian, balance.normals, kLongest / 10, 0.1);
  }
  return {plus(step.change, 1, balance.outward),
          landscape_.dot(image, balance.outward) - 2 * step.fall + balance.slope / balance.radius};
}

std::optional<State> Minimiser::moved(const State& state, const Values& change,
                                      const Values* centre, double radius) const {
  const double limit = std::min(landscape_.eos().max_density(), 1e100);
  const Values& fluid = landscape_.fluid();
  Values density = landscape_.zeros();
  assign(
      density,
      [limit](Pack rho, Pack more) { return min(max(rho + more, 0.1 * rho), (rho + limit) / 2); },
      state.density, change);

  // Corrections go where there is room for them.
  Values room = landscape_.zeros();
  assign(
      room, [limit](Pack rho) { return rho * (1 - rho / limit); }, density);
  const double total_room = landscape_.dot(room, fluid);
  const auto without_mass = [&](const Values& x) {
    return landscape_.is_closed() ? -landscape_.dot(x, fluid) / total_room : 0;
  };
  add(density, without_mass(plus(density, -1, state.density)), room);
  if (centre != nullptr) {
    const Values offset = plus(density, -1, *centre);
    Values along = product(offset, room);
    add(along, without_mass(along), room);
    // |offset + t along|² = radius²
    const double b = landscape_.dot(offset, along);
    const double c = landscape_.dot(offset, offset) - radius * radius;
    add(density, -c / (b + std::sqrt(b * b - landscape_.dot(along, along) * c)), along);
  }

  bool is_possible = true;
  for (std::size_t i = 0; i < density.size(); ++i) {
    is_possible = is_possible && (fluid[i] == 0 || (density[i] > 0 && density[i] < limit));
  }
  if (landscape_.most(is_possible ? 0 : 1) > 0) return std::nullopt;
  State result = landscape_.at(std::move(density));
  return std::isfinite(result.energy) ? std::optional(std::move(result)) : std::nullopt;
}

// For a small step the two energies differ by round-off, and the trapezoidal rule is better.
double Minimiser::fall(const State& from, const State& to) const {
  const Values change = plus(to.density, -1, from.density);
  double largest = 0;
  for (std::size_t i = 0; i < change.size(); ++i) {
    const double unit = std::min(from.density[i], landscape_.jump());
    if (unit > 0) largest = std::max(largest, std::abs(change[i]) / unit);
  }
  if (landscape_.most(largest) > 1e-3) return from.energy - to.energy;
  return -landscape_.dot(plus(from.gradient, 1, to.gradient), change) / 2;
}

ModelStep::Result Minimiser::propose(const State& state, const Balance& balance, double trust,
                                     double accuracy) {
  pulse_();
  ++steps_;
  ModelStep::Result step =
      model_.find(balance.residual, hessian_on(state, balance), balance.normals, trust, accuracy);
  const double fraction = kLargestChange * landscape_.jump() / landscape_.largest(step.change);
  if (fraction < 1) {
    const double linear = -landscape_.dot(balance.residual, step.change);
    step.fall = fraction * linear + fraction * fraction * (step.fall - linear);
    step.length *= fraction;
    scale(step.change, fraction);
  }
  return step;
}

bool Minimiser::minimise(State& state, const Restraint& restraint, const Goal& goal) {
  Balance now = balance(state, restraint);
  const double radius = now.radius;
  const double longest = std::min(
      {goal.longest_step, radius / 2, landscape_.jump() * landscape_.norm(landscape_.fluid())});
  double trust = longest;
  for (const Count end = steps_ + goal.most_steps;;) {
    const double enough = std::max(
        {goal.residual, goal.fraction_of_slope * std::abs(now.slope), landscape_.round_off()});
    if (now.residual_norm <= enough) return true;
    if (steps_ >= end || trust < 1e-15 * longest) return false;

    const ModelStep::Result step =
        propose(state, now, trust, std::max(0.01, 0.3 * enough / now.residual_norm));
    std::optional<State> trial = moved(state, step.change, restraint.centre, radius);
    double gain = trial ? fall(state, *trial) : -1;
    // A nucleus that slides follows a curved valley, so a step gets the chance to come back to it.
    for (int corrections = 0; corrections < 2 && trial && gain < step.fall / 4; ++corrections) {
      const auto back = propose(*trial, balance(*trial, restraint), step.length / 2, 0.05);
      std::optional<State> better = moved(*trial, back.change, restraint.centre, radius);
      if (!better || fall(*trial, *better) <= 0) break;
      trial = std::move(better);
      gain = fall(state, *trial);
    }
    if (!(gain > step.fall / 4)) {
      trust = step.length / 3;
    } else if (gain > 0.6 * step.fall) {
      trust = std::clamp(2 * step.length, trust, longest);
    }
    if (!trial || !(gain > 0)) continue;
    state = std::move(*trial);
    if (goal.gives_up && goal.gives_up(state)) return false;
    now = balance(state, restraint);
  }
}

}  // namespace binodal::barrier

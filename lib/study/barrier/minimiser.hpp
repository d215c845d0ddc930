// Newton's method with a region of trust, for minima of the free energy under restraints.
#pragma once

#include <functional>

#include "study/barrier/model_step.hpp"

namespace binodal::barrier {

/// What a search keeps fixed, besides the mass of a closed box.
struct Restraint {
  const Values* centre = nullptr;  ///< the distance from this density
  const Values* normal = nullptr;  ///< or the part along this unit vector
  const Values* origin = nullptr;  ///< a nucleus is the difference from this density, and it
  unsigned fixed_axes = 0;         ///< does not move along the axes whose bits are set
};

/// A state's gradient, split into what the restraint takes up and the rest.
struct Balance {
  std::vector<Values> normals;  ///< of all that is fixed
  Values outward;               ///< that of the sphere or plane
  double slope = 0;             ///< along it
  double radius = INFINITY;
  Values residual;
  double residual_norm = 0;
};

/// A search ends once the residual is within either bound.
struct Goal {
  double residual = 0;
  double fraction_of_slope = 0;
  int most_steps = 1000;
  double longest_step = INFINITY;
  std::function<bool(const State&)> gives_up = {};
};

/// Every call is collective.
class Minimiser {
 public:
  /// `pulse` is called often, on all ranks together, and may throw.
  Minimiser(const Landscape& landscape, std::function<void()> pulse);

  /// Returns whether it has reached the goal. Either way the state is no higher than it was.
  bool minimise(State& state, const Restraint& restraint, const Goal& goal);
  [[nodiscard]] Balance balance(const State& state, const Restraint& restraint) const;

  struct Tangent {
    Values change;
    double curvature;
  };
  /// For a minimum on a sphere: how it moves with the radius, and how its slope changes.
  Tangent tangent(const State& state, const Balance& balance);

  /// The state after a change, as near as keeps its densities possible, a closed box's mass, and
  /// the distance `radius` from a `centre`. None if that cannot be done.
  [[nodiscard]] std::optional<State> moved(const State& state, const Values& change,
                                           const Values* centre = nullptr, double radius = 0) const;

  [[nodiscard]] const Landscape& landscape() const { return landscape_; }
  void pulse() const { pulse_(); }
  /// The Newton steps so far.
  [[nodiscard]] Count steps() const { return steps_; }

 private:
  [[nodiscard]] Hessian hessian_on(const State& state, const Balance& balance) const;
  ModelStep::Result propose(const State& state, const Balance& balance, double trust,
                            double accuracy);
  [[nodiscard]] double fall(const State& from, const State& to) const;

  const Landscape& landscape_;
  std::function<void()> pulse_;
  ModelStep model_;
  Count steps_ = 0;
};

}  // namespace binodal::barrier

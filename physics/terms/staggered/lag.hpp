// What the lagged forms of the dissipative terms share. Each has fields y with the entropy −y²/2
// a volume. For an Onsager coefficient L and a force X,
//
//   flux = √(L/τ) y,        ẏ = √(L/τ) X − y/τ + √(2k_B/τ) W.
//
// In a steady state the flux is LX. For any τ the entropy rises by y²/τ, and the equilibrium
// fluctuations are the same. With τ = 1/(2kc) + D/c², nothing of diffusivity D spreads faster than
// c.
#pragma once

#include <binodal/staggered_term.hpp>

namespace binodal::staggered {

class Lag {
 public:
  explicit Lag(const ModuleContext& context) {
    const double speed = context.fluid.terms.lag_speed;
    slowness_squared_ = 1 / (speed * speed);
    shortest_ = 1 / (2 * speed * std::sqrt(largest_wavenumber_squared(context.grid)));
  }

  /// 1/τ, for D = coefficient/inertia.
  [[nodiscard]] auto rate(auto coefficient, auto inertia) const {
    return inertia * reciprocal(shortest_ * inertia + slowness_squared_ * coefficient);
  }

 private:
  double slowness_squared_;  ///< 1/c²
  double shortest_;
};

/// √(L/τ) and 1/τ at one place.
template <class P>
struct Coupling {
  P strength;
  P rate;
};
template <class P>
Coupling(P, P) -> Coupling<P>;

/// y starts at zero, where its entropy is greatest. Its steady value for a rough state would hold
/// (Dk/c)² times the free energy of that roughness, which in thin vapour is thousands of times.
inline FieldDeclaration lagging_field(const std::string& name) {
  return {
      .name = name, .unit = "", .conserved = false, .entropy = [](double y) { return -y * y / 2; }};
}

/// The flux relaxes at the rate 1/τ, and turns diffusion into waves with ω² = k² D/τ.
void limit_lagged_step(StepLimits& limits, Lag lag, auto coefficient, auto inertia) {
  limits.add_damping_rate([=](auto cell) { return lag.rate(coefficient(cell), inertia(cell)); });
  limits.add_frequency_squared([=](auto cell) {
    return StepLimits::wavenumber_squared(cell, [](auto /*d*/) { return 1.0; }) *
           coefficient(cell) * lag.rate(coefficient(cell), inertia(cell)) *
           reciprocal(inertia(cell));
  });
}

}  // namespace binodal::staggered

// What the lagged forms of the dissipative terms share. Each has fields y with the entropy −y²/2
// a volume. For an Onsager coefficient L and a force X,
//
//   flux = √(L/τ) y,        ẏ = √(L/τ) X − y/τ + √(2k_B/τ) W.
//
// In a steady state the flux is LX. For any τ the entropy rises by y²/τ, and the equilibrium
// fluctuations are the same. With τ = 1/(2kc) + D/c², nothing of diffusivity D spreads faster than
// c.
#pragma once

#include <binodal/equation_of_state.hpp>
#include <binodal/functions.hpp>
#include <binodal/staggered_term.hpp>

namespace binodal::staggered {

class Lag {
 public:
  explicit Lag(const ModuleContext& context) {
    const double speed = context.fluid.terms.lag_speed;
    slowness_squared_ = 1 / (speed * speed);
    shortest_ = 1 / (2 * speed * std::sqrt(largest_wavenumber_squared(context.grid)));
    is_noisy_ = context.settings.get<double>("noise.amplitude") > 0;
    kappa_ = context.fluid.kappa;
  }

  /// 1/τ, for D = coefficient/inertia.
  [[nodiscard]] auto rate(auto coefficient, auto inertia) const {
    return inertia * reciprocal(shortest_ * inertia + slowness_squared_ * coefficient);
  }

  /// The flux relaxes at the rate 1/τ, and turns diffusion into waves with ω² = k² D/τ.
  void limit_step(StepLimits& limits, auto coefficient, auto inertia) const {
    const auto wavenumber_squared = [](auto cell) {
      return StepLimits::wavenumber_squared(cell, [](auto /*d*/) { return 1.0; });
    };
    limits.add_damping_rate([=, lag = *this](auto cell) {
      const Pack rate = lag.rate(coefficient(cell), inertia(cell));
      return lag.is_noisy_ ? max(rate, lag.rate_for_noise(cell, wavenumber_squared(cell), rate))
                           : rate;
    });
    limits.add_frequency_squared([=, lag = *this](auto cell) {
      return wavenumber_squared(cell) * coefficient(cell) *
             lag.rate(coefficient(cell), inertia(cell)) * reciprocal(inertia(cell));
    });
  }

 private:
  /// A wave of frequency Ω loses energy at the rate (ck/Ω)²/τ, which the noise restores, and at
  /// Ω⁴Δt³/12 to the time scheme, which it does not. This damping rate gives the step at which,
  /// with the default time.safety, the second is 3% of the first.
  [[nodiscard]] Pack rate_for_noise(auto cell, Pack k2, Pack rate) const {
    constexpr double kLoss = 0.03;
    constexpr double kRateTimesStep = 0.25 * 2.5127;
    const Pack over_c2 =
        1.0 + slowness_squared_ * (abs(cell(kSoundSpeedSquared)) + kappa_ * k2 * cell(kDensity));
    const Pack ck2 = k2 / slowness_squared_;
    return kRateTimesStep * over_c2 * exp(1.0 / 3 * log(ck2 * ck2 / (12 * kLoss * rate)));
  }

  bool is_noisy_;
  double kappa_;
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

}  // namespace binodal::staggered

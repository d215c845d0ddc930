// The choice of κ(ρ), and the law that is built in.
#pragma once

#include <binodal/thermodynamics.hpp>
#include <string>

namespace binodal {

/// κ = κ₀ (1 + ρ_k/ρ). With a constant κ, the foot of an interface gets as steep as √ρ_v is small.
/// With this, it decays over √(κ₀ ρ_k m/k_B T), however thin the vapour.
class KappaKnee final : public KappaLaw {
 public:
  explicit KappaKnee(double density) : density_(density) {}
  explicit KappaKnee(const Context& context);

  [[nodiscard]] double factor(double density) const override { return 1 + density_ / density; }
  [[nodiscard]] std::optional<double> knee() const override { return density_; }

 private:
  double density_;
};

/// The ρ_k of fluid.kappa_knee = auto.
double automatic_knee(const Coexistence& phases);

/// The setting that makes κ depend on the density; empty if none does.
std::string varying_kappa_setting(const Settings& settings);

/// Null for a constant κ.
std::unique_ptr<KappaLaw> make_kappa_law(Settings& settings, const EquationOfState& eos);

}  // namespace binodal

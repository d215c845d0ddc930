// The flat interface in square-gradient theory.
#include <binodal/thermodynamics.hpp>
#include <cmath>

namespace binodal {
namespace {

/// The interface as a function of u, where ρ = ρ_mid + (Δρ/2) tanh u. The position is nearly
/// proportional to u, and integrands over u are smooth and fall exponentially at both ends.
class Interface {
 public:
  Interface(const EquationOfState& eos, const Coexistence& phases, const KappaLaw* law)
      : eos_(eos), phases_(phases), factor_(1, law) {}

  [[nodiscard]] double density(double u) const {
    return phases_.vapour_density + half_jump() * (1 + std::tanh(u));
  }

  /// σ/√κ₀
  [[nodiscard]] double tension() const {
    if (factor_.law == nullptr) return over_density([&](double u) { return root_of_excess(u); });
    return over_density([&](double u) { return stress(u); });
  }

  /// √κ₀ ∫ (dρ/dx)² dx
  [[nodiscard]] double steepness() const {
    if (factor_.law == nullptr) return tension();
    return over_density([&](double u) { return gradient(u); });
  }

  /// δ/√κ₀: the mean of x weighted by κρ'², which is the surface of tension, less that weighted by
  /// ρ', which is the equimolar surface. x rises towards the liquid.
  [[nodiscard]] double tolman_length() const {
    double equimolar = 0;
    double of_tension = 0;
    for (const int direction : {-1, 1}) {
      double x = 0;
      for (int i = 1; i <= kSteps; ++i) {
        const double u = direction * i * kStep;
        x += distance(u - direction * kStep, u, 1);
        equimolar += x * drho_du(u) * kStep;
        of_tension += x * stress(u) * drho_du(u) * kStep;
      }
    }
    return of_tension / tension() - equimolar / (2 * half_jump());
  }

  /// The distance between two values of u, over √κ₀, by Simpson's rule.
  [[nodiscard]] double distance(double from, double to, int intervals) const {
    const auto dx_du = [&](double u) { return drho_du(u) / gradient(u); };
    const double step = (to - from) / intervals;
    double sum = 0;
    for (int i = 0; i < intervals; ++i) {
      const double u = from + i * step;
      sum += dx_du(u) + 4 * dx_du(u + step / 2) + dx_du(u + step);
    }
    return sum * step / 6;
  }

 private:
  static constexpr double kStep = 0.125;
  static constexpr int kSteps = 72;

  [[nodiscard]] double half_jump() const {
    return (phases_.liquid_density - phases_.vapour_density) / 2;
  }
  [[nodiscard]] double drho_du(double u) const { return half_jump() / std::pow(std::cosh(u), 2); }
  /// ∫ f(u) dρ, by the trapezoid rule, which converges exponentially here.
  template <class Integrand>
  [[nodiscard]] double over_density(Integrand f) const {
    double sum = 0;
    for (int i = -kSteps; i <= kSteps; ++i) sum += f(i * kStep) * drho_du(i * kStep);
    return sum * kStep;
  }
  /// √κ dρ/dx = √(2Δω)
  [[nodiscard]] double root_of_excess(double u) const {
    return std::sqrt(2 * grand_potential_excess(eos_, phases_, density(u)));
  }
  /// √κ₀ dρ/dx
  [[nodiscard]] double gradient(double u) const {
    return root_of_excess(u) / std::sqrt(factor_(density(u)));
  }
  /// κ (dρ/dx)/√κ₀
  [[nodiscard]] double stress(double u) const { return factor_(density(u)) * gradient(u); }

  const EquationOfState& eos_;
  const Coexistence& phases_;
  Kappa factor_;  ///< κ/κ₀
};

}  // namespace

double grand_potential_excess(const EquationOfState& eos, const Coexistence& phases,
                              double density) {
  if (!(density > phases.vapour_density && density < phases.liquid_density)) return 0;
  const double temperature = phases.temperature;
  const bool near_vapour = density - phases.vapour_density < phases.liquid_density - density;
  const double bulk = near_vapour ? phases.vapour_density : phases.liquid_density;
  const double offset = density - bulk;
  if (std::abs(offset) < 2e-3 * bulk) {
    // The differences below would be mostly rounding. Δω = ∫ (ρ − r) (∂μ/∂r) dr, by Simpson's rule.
    const auto dmu_drho = [&](double at) { return eos.dp_drho(at, temperature) / at; };
    return offset * offset * (dmu_drho(bulk) + 2 * dmu_drho(bulk + offset / 2)) / 6;
  }
  return density * (chemical_potential(eos, density, temperature) - phases.chemical_potential) -
         (eos.pressure(density, temperature) - phases.pressure);
}

double surface_tension(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa) {
  return std::sqrt(kappa.scale) * Interface(eos, phases, kappa.law).tension();
}

double kappa_for_surface_tension(const EquationOfState& eos, const Coexistence& phases,
                                 double surface_tension, const KappaLaw* law) {
  return std::pow(surface_tension / Interface(eos, phases, law).tension(), 2);
}

double interface_width(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa) {
  const double jump = phases.liquid_density - phases.vapour_density;
  return std::sqrt(kappa.scale) * jump * jump / (3 * Interface(eos, phases, kappa.law).steepness());
}

double interface_thickness(const EquationOfState& eos, const Coexistence& phases,
                           const Kappa& kappa) {
  const double edge = std::atanh(0.8);
  return std::sqrt(kappa.scale) * Interface(eos, phases, kappa.law).distance(-edge, edge, 32);
}

double tolman_length(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa) {
  return std::sqrt(kappa.scale) * Interface(eos, phases, kappa.law).tolman_length();
}

std::vector<ProfilePoint> interface_profile(const EquationOfState& eos, const Coexistence& phases,
                                            const Kappa& kappa) {
  constexpr double kStep = 0.05;
  constexpr int kSteps = 80;  // to within 0.04% of the jump from each bulk density
  const Interface interface(eos, phases, kappa.law);
  std::vector<ProfilePoint> profile;
  double position = -interface.distance(-kSteps * kStep, 0, kSteps);
  for (int i = -kSteps; i <= kSteps; ++i) {
    profile.push_back({std::sqrt(kappa.scale) * position, interface.density(i * kStep)});
    position += interface.distance(i * kStep, (i + 1) * kStep, 1);
  }
  return profile;
}

// The same for a constant κ.

double kappa_for_surface_tension(const EquationOfState& eos, const Coexistence& phases,
                                 double surface_tension) {
  return kappa_for_surface_tension(eos, phases, surface_tension, nullptr);
}

double surface_tension(const EquationOfState& eos, const Coexistence& phases, double kappa) {
  return surface_tension(eos, phases, Kappa(kappa, nullptr));
}

double interface_width(const EquationOfState& eos, const Coexistence& phases, double kappa) {
  return interface_width(eos, phases, Kappa(kappa, nullptr));
}

double interface_thickness(const EquationOfState& eos, const Coexistence& phases, double kappa) {
  return interface_thickness(eos, phases, Kappa(kappa, nullptr));
}

double tolman_length(const EquationOfState& eos, const Coexistence& phases, double kappa) {
  return tolman_length(eos, phases, Kappa(kappa, nullptr));
}

std::vector<ProfilePoint> interface_profile(const EquationOfState& eos, const Coexistence& phases,
                                            double kappa) {
  return interface_profile(eos, phases, Kappa(kappa, nullptr));
}

}  // namespace binodal

// The equation of state of Peng and Robinson (1976), per unit mass: R = k_B/m, A = a/m², B = b/m.
//
// The attraction adds −α(T) C(ρ) to the free energy, where √α = 1 + m (1 − τ) and τ = √(T/T_c).
#include <binodal/equation_of_state.hpp>
#include <numbers>

namespace binodal {
namespace {

using std::numbers::sqrt2;

// Where ∂P/∂ρ and ∂²P/∂ρ² vanish together.
constexpr double kOmegaA = 0.45723552892138219;
constexpr double kOmegaB = 0.07779607390388846;
constexpr double kCriticalPacking = 0.25307658654159946;  // Bρ_c

/// The published correlation of m with the acentric factor.
double alpha_slope(double omega) { return 0.37464 + omega * (1.54226 - 0.26992 * omega); }

class PengRobinson {
 public:
  static constexpr bool kEntropyOfPacks = true;
  static constexpr bool kSinglePacks = true;

  explicit PengRobinson(Settings& settings)
      : gas_(settings),
        cubic_(settings, kOmegaA, kOmegaB),
        m_(alpha_slope(acentric_factor(settings))),
        per_t_c_(1 / cubic_.critical_temperature),
        per_thermal_(per_t_c_ / gas_.heat_capacity),
        cohesion_scale_(cubic_.attraction / (2 * sqrt2 * cubic_.covolume)) {}

  /// P = ρRT/(1 − Bρ) − αAρ²/(1 + 2Bρ − B²ρ²)
  template <class Real>
  [[nodiscard]] Real pressure(Real rho, Real t) const {
    const Real root = root_alpha(tau(t));
    return rho * (gas_.gas_constant * t * crowding(rho) - root * root * rho * cohesion_slope(rho));
  }
  /// e = c_v⁰ T − (α − T dα/dT) C = c_v⁰ T − (1 + m) √α C
  template <class Real>
  [[nodiscard]] Real energy(Real rho, Real t) const {
    return gas_.heat_capacity * t - (1 + m_) * root_alpha(tau(t)) * cohesion(rho);
  }
  /// The energy is a quadratic in τ. Below its value at T = 0, the result is negative or NaN.
  template <class Real>
  [[nodiscard]] Real temperature(Real rho, Real e) const {
    const Real c = (1 + m_) * per_thermal_ * cohesion(rho);
    const Real half_linear = 0.5 * m_ * c;
    const Real root =
        sqrt(half_linear * half_linear + e * per_thermal_ + (1 + m_) * c) - half_linear;
    return cubic_.critical_temperature * root * abs(root);
  }
  /// s = c_v⁰ ln T − R ln(ρ/(1 − Bρ)) + C dα/dT, up to a constant
  template <class Real>
  [[nodiscard]] Real entropy(Real rho, Real t) const {
    return gas_.heat_capacity * log(t) - gas_.gas_constant * log(rho * crowding(rho)) +
           dalpha_dt(t) * cohesion(rho);
  }
  template <class Real>
  [[nodiscard]] Real heat_capacity(Real rho, Real t) const {
    return gas_.heat_capacity + 0.5 * m_ * (1 + m_) * per_t_c_ * cohesion(rho) * reciprocal(tau(t));
  }
  template <class Real>
  [[nodiscard]] Real dp_drho(Real rho, Real t) const {
    const Real root = root_alpha(tau(t));
    return gas_.gas_constant * t * crowding(rho) * crowding(rho) -
           2.0 * root * root * rho * (1.0 + cubic_.covolume * rho) * cohesion_slope(rho) *
               screening(rho);
  }
  template <class Real>
  [[nodiscard]] Real dp_dt(Real rho, Real t) const {
    return rho * (gas_.gas_constant * crowding(rho) - dalpha_dt(t) * rho * cohesion_slope(rho));
  }

  [[nodiscard]] double max_density() const { return 1 / cubic_.covolume; }
  [[nodiscard]] double molecular_mass() const { return gas_.molecular_mass; }
  [[nodiscard]] std::optional<CriticalPoint> critical_point() const {
    return CriticalPoint{kCriticalPacking * max_density(), cubic_.critical_temperature,
                         cubic_.critical_pressure};
  }

 private:
  /// 1/(1 − Bρ)
  template <class Real>
  [[nodiscard]] Real crowding(Real rho) const {
    return reciprocal(1.0 - cubic_.covolume * rho);
  }
  /// 1/(1 + 2Bρ − B²ρ²)
  template <class Real>
  [[nodiscard]] Real screening(Real rho) const {
    const Real packing = cubic_.covolume * rho;
    return reciprocal(1.0 + packing * (2.0 - packing));
  }
  /// C = A/(2√2 B) ln[(1 + (1 + √2) Bρ) / (1 + (1 − √2) Bρ)]
  template <class Real>
  [[nodiscard]] Real cohesion(Real rho) const {
    const Real packing = cubic_.covolume * rho;
    return cohesion_scale_ *
           log((1.0 + (1 + sqrt2) * packing) * reciprocal(1.0 + (1 - sqrt2) * packing));
  }
  /// dC/dρ
  template <class Real>
  [[nodiscard]] Real cohesion_slope(Real rho) const {
    return cubic_.attraction * screening(rho);
  }
  template <class Real>
  [[nodiscard]] Real tau(Real t) const {
    return sqrt(t * per_t_c_);
  }
  template <class Real>
  [[nodiscard]] Real root_alpha(Real tau) const {
    return (1 + m_) - m_ * tau;
  }
  template <class Real>
  [[nodiscard]] Real dalpha_dt(Real t) const {
    return -m_ * per_t_c_ * root_alpha(tau(t)) * reciprocal(tau(t));
  }

  Substance gas_;
  CubicConstants cubic_;
  double m_;
  double per_t_c_;
  double per_thermal_;  ///< 1/(c_v⁰ T_c)
  double cohesion_scale_;
};

const Registration<EquationOfState, EquationOfStateFrom<PengRobinson>> kPengRobinson{
    "peng-robinson", "A cubic equation of state that follows a real fluid's vapour pressure."};

}  // namespace
}  // namespace binodal

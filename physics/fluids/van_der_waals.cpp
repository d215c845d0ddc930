// The van der Waals equation of state, per unit mass: R = k_B/m, A = a/m² and B = b/m.
#include <binodal/equation_of_state.hpp>

namespace binodal {
namespace {

class VanDerWaals {
 public:
  static constexpr bool kEntropyOfPacks = true;
  static constexpr bool kSinglePacks = true;

  explicit VanDerWaals(Settings& settings)
      : gas_(settings), cubic_(settings, 27.0 / 64, 1.0 / 8), per_c_v_(1 / gas_.heat_capacity) {}

  /// P = ρRT/(1 − Bρ) − Aρ²
  template <class Real>
  [[nodiscard]] Real pressure(Real rho, Real t) const {
    return rho * (gas_.gas_constant * t * crowding(rho) - cubic_.attraction * rho);
  }
  /// e = c_v T − Aρ
  template <class Real>
  [[nodiscard]] Real energy(Real rho, Real t) const {
    return gas_.heat_capacity * t - cubic_.attraction * rho;
  }
  template <class Real>
  [[nodiscard]] Real temperature(Real rho, Real e) const {
    return (e + cubic_.attraction * rho) * per_c_v_;
  }
  /// s = c_v ln T − R ln(ρ/(1 − Bρ)), up to a constant
  template <class Real>
  [[nodiscard]] Real entropy(Real rho, Real t) const {
    return gas_.heat_capacity * log(t) - gas_.gas_constant * log(rho * crowding(rho));
  }
  template <class Real>
  [[nodiscard]] double heat_capacity(Real /*rho*/, Real /*t*/) const {
    return gas_.heat_capacity;
  }
  template <class Real>
  [[nodiscard]] Real dp_drho(Real rho, Real t) const {
    return gas_.gas_constant * t * crowding(rho) * crowding(rho) - 2 * cubic_.attraction * rho;
  }
  template <class Real>
  [[nodiscard]] Real dp_dt(Real rho, Real /*t*/) const {
    return gas_.gas_constant * rho * crowding(rho);
  }

  [[nodiscard]] double max_density() const { return 1 / cubic_.covolume; }
  [[nodiscard]] double molecular_mass() const { return gas_.molecular_mass; }
  [[nodiscard]] std::optional<CriticalPoint> critical_point() const {
    return CriticalPoint{max_density() / 3, cubic_.critical_temperature, cubic_.critical_pressure};
  }

 private:
  /// 1/(1 − Bρ)
  template <class Real>
  [[nodiscard]] Real crowding(Real rho) const {
    return reciprocal(1.0 - cubic_.covolume * rho);
  }

  Substance gas_;
  CubicConstants cubic_;
  double per_c_v_;
};

const Registration<EquationOfState, EquationOfStateFrom<VanDerWaals>> kVanDerWaals{
    "van-der-waals", "P = nkT/(1 - bn) - an^2, with n molecules a unit volume."};

}  // namespace
}  // namespace binodal

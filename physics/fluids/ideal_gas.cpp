// The ideal gas of constant heat capacity.
#include <binodal/equation_of_state.hpp>
#include <limits>

namespace binodal {
namespace {

class IdealGas {
 public:
  static constexpr bool kEntropyOfPacks = true;
  static constexpr bool kSinglePacks = true;

  explicit IdealGas(Settings& settings) : gas_(settings), per_c_v_(1 / gas_.heat_capacity) {}

  /// P = ρRT
  template <class Real>
  [[nodiscard]] Real pressure(Real rho, Real t) const {
    return rho * gas_.gas_constant * t;
  }
  /// e = c_v T
  template <class Real>
  [[nodiscard]] Real energy(Real /*rho*/, Real t) const {
    return gas_.heat_capacity * t;
  }
  template <class Real>
  [[nodiscard]] Real temperature(Real /*rho*/, Real e) const {
    return e * per_c_v_;
  }
  /// s = c_v ln T − R ln ρ, up to a constant
  template <class Real>
  [[nodiscard]] Real entropy(Real rho, Real t) const {
    return gas_.heat_capacity * log(t) - gas_.gas_constant * log(rho);
  }
  template <class Real>
  [[nodiscard]] double heat_capacity(Real /*rho*/, Real /*t*/) const {
    return gas_.heat_capacity;
  }
  template <class Real>
  [[nodiscard]] Real dp_drho(Real /*rho*/, Real t) const {
    return gas_.gas_constant * t;
  }
  template <class Real>
  [[nodiscard]] Real dp_dt(Real rho, Real /*t*/) const {
    return gas_.gas_constant * rho;
  }

  static double max_density() { return std::numeric_limits<double>::infinity(); }
  [[nodiscard]] double molecular_mass() const { return gas_.molecular_mass; }
  static std::optional<CriticalPoint> critical_point() { return std::nullopt; }

 private:
  Substance gas_;
  double per_c_v_;
};

const Registration<EquationOfState, EquationOfStateFrom<IdealGas>> kIdealGas{
    "ideal-gas", "P = nkT: one phase only."};

}  // namespace
}  // namespace binodal

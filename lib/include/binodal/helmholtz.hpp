// For writing an equation of state as one function, its Helmholtz energy. Every property is a
// derivative of that, so they cannot disagree.
#pragma once

#include <binodal/jet.hpp>
#include <binodal/substance.hpp>
#include <limits>
#include <memory>
#include <mutex>

namespace binodal {

namespace detail {

/// The properties per unit mass, from a = A/(N k_B T). Its jet holds ρ ∂a/∂ρ as x, T ∂a/∂T as y,
/// ρ² ∂²a/∂ρ² as xx, and so on.
template <class Real>
struct HelmholtzState {
  [[nodiscard]] Real pressure() const { return r * rho * t * a.x; }
  [[nodiscard]] Real energy() const { return -r * t * a.y; }
  [[nodiscard]] Real entropy() const { return -r * (a.value + a.y); }
  [[nodiscard]] Real chemical_potential() const { return r * t * (a.value + a.x); }
  [[nodiscard]] Real heat_capacity() const { return -r * (2.0 * a.y + a.yy); }
  [[nodiscard]] Real dp_drho() const { return r * t * (2.0 * a.x + a.xx); }
  [[nodiscard]] Real dp_dt() const { return r * rho * (a.x + a.xy); }
  [[nodiscard]] Real sound_speed_squared() const {
    const Real expansion = r * (a.x + a.xy);
    return dp_drho() + t * expansion * expansion * reciprocal(heat_capacity());
  }

  double r;  ///< k_B/m
  Real rho;
  Real t;
  Jet<Real> a;
};

class HelmholtzTables;

/// What does not depend on the model's formula.
class HelmholtzFluid : public EquationOfState {
 public:
  ~HelmholtzFluid() override;

  [[nodiscard]] double pressure(double density, double temperature) const final;
  [[nodiscard]] double energy(double density, double temperature) const final;
  [[nodiscard]] double entropy(double density, double temperature) const final;
  [[nodiscard]] double heat_capacity(double density, double temperature) const final;
  [[nodiscard]] double dp_drho(double density, double temperature) const final;
  [[nodiscard]] double dp_dt(double density, double temperature) const final;
  [[nodiscard]] double max_density() const final { return max_density_; }
  [[nodiscard]] double molecular_mass() const final { return gas_.molecular_mass; }
  [[nodiscard]] std::optional<CriticalPoint> critical_point() const final { return critical_; }

  void temperature_and_pressure(int count, const double* density, const double* energy,
                                double* temperature, double* pressure) const final;
  void energies(int count, const double* density, const double* temperature,
                double* energy) const final;
  void entropies_and_potentials(int count, const double* density, const double* temperature,
                                double* entropy, double* chemical_potential) const final;

  /// Below it an isotherm has a second loop or a negative heat capacity, or was not looked at.
  [[nodiscard]] double least_temperature() const { return least_temperature_; }

  // On rows, from the function itself: for the tables behind the three above, and where they miss.
  /// `temperature` holds a start, of any quality.
  virtual void solve_for_temperatures(int count, const double* density, const double* energy,
                                      double* temperature, double* pressure) const = 0;
  virtual void differentiate_for_energies(int count, const double* density,
                                          const double* temperature, double* energy) const = 0;
  virtual void differentiate_for_potentials(int count, const double* density,
                                            const double* temperature, double* entropy,
                                            double* chemical_potential) const = 0;

  // On rows, for the isothermal mode.
  virtual void pressures(int count, const double* density, const double* temperature,
                         double* pressure) const = 0;
  virtual void dp_drhos(int count, const double* density, const double* temperature,
                        double* dp_drho) const = 0;

 protected:
  explicit HelmholtzFluid(Settings& settings);

  /// Finds the critical point and the least temperature.
  void scan_isotherms(double max_number_density);
  /// Its name in release 0.2.
  void survey(double max_number_density) { scan_isotherms(max_number_density); }
  [[nodiscard]] virtual HelmholtzState<double> state(double density, double temperature) const = 0;

  /// The ideal gas: a = ln ρ + c (1 − ln T) + Σ count ln(1 − exp(−θ/T))
  template <class Real>
  [[nodiscard]] Jet<Real> ideal_part(Real rho, const Jet<Real>& t) const {
    const Real one = 1.0 - Real{};
    const Real c = gas_.heat_capacity * one;
    Jet<Real> a = {log(rho) + c * (1.0 - log(t.value)), one, -c, -one, {}, c};
#pragma GCC unroll 2
    for (const Vibration& vibration : gas_.vibrations) {
      if (vibration.count == 0) break;
      const Jet<Real> term = vibration.count * log(1.0 - exp(-vibration.temperature / t));
      a += {.value = term.value, .y = term.y, .yy = term.yy};
    }
    return a;
  }

  [[nodiscard]] double gas_constant() const { return gas_constant_; }
  [[nodiscard]] double per_mass() const { return per_mass_; }

 private:
  /// Made on first use, which takes a tenth of a second.
  [[nodiscard]] const HelmholtzTables& tables() const;
  [[nodiscard]] double temperature_scale() const;

  DiluteGas gas_;
  double gas_constant_;
  double per_mass_;
  std::optional<double> initial_temperature_;
  double max_density_ = 0;
  double least_temperature_ = 0;
  std::optional<CriticalPoint> critical_;
  mutable std::once_flag tables_made_;
  mutable std::unique_ptr<const HelmholtzTables> tables_;
};

}  // namespace detail

/// `Model` is a class, built from the settings, with two const members:
///
///     template <class Real> Real residual(Real n, Real t)   A/(N k_B T), less the ideal gas's
///     double max_number_density()                           where the model ends; finite
///
/// n is in molecules a cm³ and t in K. `Real` is a Jet, which has arithmetic, exp, log, sqrt, pow
/// and polynomial, and no comparisons. The ideal gas is the substance's DiluteGas.
///
/// The critical point is found from the function, and so is the least temperature at which it has
/// one loop. A colder start is refused, and a colder cell ends the run, with a temperature of NaN.
template <class Model>
class EquationOfStateFromHelmholtz final : public detail::HelmholtzFluid {
 public:
  explicit EquationOfStateFromHelmholtz(const Context& context)
      : HelmholtzFluid(context.settings), model_(context.settings) {
    scan_isotherms(model_.max_number_density());
  }

  BINODAL_HOT_LOOP void solve_for_temperatures(int count, const double* density,
                                               const double* energy, double* temperature,
                                               double* pressure) const override {
    for (int i = 0; i < count; i += kLanes) {
      const auto [t, p] = converge(load(density + i), load(energy + i), load(temperature + i));
      store(temperature + i, t);
      store(pressure + i, p);
    }
  }

  BINODAL_HOT_LOOP void differentiate_for_energies(int count, const double* density,
                                                   const double* temperature,
                                                   double* energy) const override {
    for (int i = 0; i < count; i += kLanes) {
      store(energy + i, at(load(density + i), load(temperature + i)).energy());
    }
  }

  BINODAL_HOT_LOOP void response(int count, const double* density, const double* temperature,
                                 double* sound_speed_squared,
                                 double* heat_capacity) const override {
    for (int i = 0; i < count; i += kLanes) {
      const auto here = at(load(density + i), load(temperature + i));
      store(sound_speed_squared + i, here.sound_speed_squared());
      store(heat_capacity + i, here.heat_capacity());
    }
  }

  BINODAL_HOT_LOOP void differentiate_for_potentials(int count, const double* density,
                                                     const double* temperature, double* entropy,
                                                     double* chemical_potential) const override {
    for (int i = 0; i < count; i += kLanes) {
      const auto here = at(load(density + i), load(temperature + i));
      store(entropy + i, is_state(here.rho, here.t) ? here.entropy() : Pack{});
      store(chemical_potential + i,
            is_state(here.rho, here.t) ? here.chemical_potential() : Pack{});
    }
  }

  BINODAL_HOT_LOOP void pressures(int count, const double* density, const double* temperature,
                                  double* pressure) const override {
    for (int i = 0; i < count; i += kLanes) {
      const auto here = at(load(density + i), load(temperature + i));
      store(pressure + i, is_state(here.rho, here.t) ? here.pressure() : Pack{});
    }
  }

  BINODAL_HOT_LOOP void dp_drhos(int count, const double* density, const double* temperature,
                                 double* dp_drho) const override {
    for (int i = 0; i < count; i += kLanes) {
      store(dp_drho + i, at(load(density + i), load(temperature + i)).dp_drho());
    }
  }

 private:
  /// The error that is left after a step is about its square, so this leaves round-off.
  static constexpr double kLastStep = 1e-8;
  static constexpr int kMostSteps = 60;

  template <class Real>
  [[nodiscard]] detail::HelmholtzState<Real> at(Real rho, Real t) const {
    const Jet<Real> n = {.value = per_mass() * rho, .x = per_mass() * rho};
    const Jet<Real> temperature = {.value = t, .y = t};
    return {gas_constant(), rho, t, ideal_part(rho, temperature) + model_.residual(n, temperature)};
  }
  [[nodiscard, gnu::flatten]] detail::HelmholtzState<double> state(
      double density, double temperature) const override {
    return at(density, temperature);
  }

  [[nodiscard]] auto is_state(Pack rho, Pack t) const {
    return (rho > 0) & (rho < max_density()) & (t > 0);
  }

  /// T and P by Newton's method, which bisects in place of a step across half the bracket that it
  /// has found, and so cannot go to and fro. Each lane keeps the result of its own last step,
  /// whatever the others still need.
  [[nodiscard]] std::array<Pack, 2> converge(Pack rho, Pack e, Pack t) const {
    const Pack none = broadcast(std::numeric_limits<double>::quiet_NaN());
    const Pack coldest = broadcast(least_temperature());
    Pack temperature = none;
    Pack pressure = {};
    Pack low = {};
    Pack high = broadcast(std::numeric_limits<double>::infinity());
    t = max(t, coldest);
    auto seeking = is_state(rho, t);
    for (int steps = 0; steps < kMostSteps; ++steps) {
      const auto here = at(rho, t);
      const Pack step = (e - here.energy()) / here.heat_capacity();
      const auto arrived = seeking & (abs(step) <= kLastStep * t);
      temperature = arrived ? t + step : temperature;
      pressure = arrived ? here.pressure() + step * here.dp_dt() : pressure;
      seeking &= (abs(step) > kLastStep * t) & ((t > coldest) | (step > 0));
      if (!any(seeking)) break;
      low = step > 0 ? t : low;
      high = step > 0 ? high : t;
      t = max(abs(step) < 0.5 * (high - low) ? t + step : 0.5 * (low + high), coldest);
    }
    return {temperature, pressure};
  }

  Model model_;
};

}  // namespace binodal

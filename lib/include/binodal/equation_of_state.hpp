// For writing an equation of state: the constants of the chosen substance, and an adapter that
// makes the scalar and the row functions from one set of formulas.
#pragma once

#include <algorithm>
#include <array>
#include <binodal/fluid.hpp>
#include <binodal/single_pack.hpp>
#include <bit>
#include <cstdint>
#include <numbers>

namespace binodal {

/// What every equation of state needs to know of the substance that the fluid.* settings describe.
struct Substance {
  explicit Substance(Settings& settings);

  double molecular_mass;
  double gas_constant;   ///< R = k_B/m
  double heat_capacity;  ///< c_v of the dilute gas, per unit mass
};

/// The attraction and the excluded volume of a cubic equation of state, per unit mass.
struct CubicConstants {
  /// From fluid.a and fluid.b, or else Ω_a (k_B T_c)²/P_c and Ω_b k_B T_c/P_c.
  CubicConstants(Settings& settings, double omega_a, double omega_b);

  double attraction;  ///< A = a/m²
  double covolume;    ///< B = b/m
  double critical_temperature;
  double critical_pressure;
};

/// Pitzer's ω of the substance.
double acentric_factor(Settings& settings);

using std::log;

/// The natural logarithm of a positive, normal number, to a few units in the last place. Any other
/// argument gives a meaningless number.
inline Pack log(Pack value) {
  using Bits = std::uint64_t __attribute__((vector_size(sizeof(Pack))));
  // value = 2^k m, with m between √½ and √2
  constexpr auto kOne = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto kRootHalf = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  const auto bits = std::bit_cast<Bits>(value);
  const Bits exponent = (bits + (kOne - kRootHalf)) >> 52;
  const Pack k = std::bit_cast<Pack>(exponent | std::bit_cast<std::uint64_t>(0x1p52)) -
                 (0x1p52 + 1023);  // an integer in the low bits of 2^52 is added to it
  const auto m = std::bit_cast<Pack>(bits - (exponent << 52) + kOne);
  // ln m = 2z + z³ (2/3 + 2z²/5 + ...), with |z| < 0.172 and the series economised by Chebyshev's
  // polynomials. The divider works beside the multipliers, which are the bottleneck here.
  constexpr std::array kSeries = {0.666666666666667,   0.3999999999989895, 0.28571428626199113,
                                  0.22222211101879027, 0.18182891314269,   0.15331654528864494,
                                  0.14617220101703512};
  const Pack z = (m - 1.0) / (m + 1.0);
  Pack series = broadcast(kSeries.back());
#pragma GCC unroll 6
  for (std::size_t n = kSeries.size() - 1; n > 0; --n) series = series * (z * z) + kSeries[n - 1];
  return k * std::numbers::ln2 + z * (2.0 + z * z * series);
}

/// `Formulas` is a small copyable class, built from the settings, with these const members:
///
///     pressure, energy, heat_capacity, dp_drho, dp_dt    templates of (ρ, T) for double and Pack
///     temperature                                        likewise, of (ρ, e)
///     entropy                                            of (ρ, T), for double
///     max_density, molecular_mass, critical_point        as in EquationOfState
///
/// If `entropy` is such a template too, say so with `static constexpr bool kEntropyOfPacks = true`,
/// which makes the staggered scheme several times faster. If pressure, energy, temperature and
/// entropy also take a SinglePack, `kSinglePacks = true` makes solver.precision = mixed faster.
///
/// Rows are padded with arbitrary values, on which the templates must neither throw nor hang.
template <class Formulas>
class EquationOfStateFrom final : public EquationOfState {
 public:
  explicit EquationOfStateFrom(const Context& context) : formulas_(context.settings) {}

  [[nodiscard]] double pressure(double density, double temperature) const override {
    return formulas_.pressure(density, temperature);
  }
  [[nodiscard]] double energy(double density, double temperature) const override {
    return formulas_.energy(density, temperature);
  }
  [[nodiscard]] double entropy(double density, double temperature) const override {
    return formulas_.entropy(density, temperature);
  }
  [[nodiscard]] double heat_capacity(double density, double temperature) const override {
    return formulas_.heat_capacity(density, temperature);
  }
  [[nodiscard]] double dp_drho(double density, double temperature) const override {
    return formulas_.dp_drho(density, temperature);
  }
  [[nodiscard]] double dp_dt(double density, double temperature) const override {
    return formulas_.dp_dt(density, temperature);
  }
  [[nodiscard]] double max_density() const override { return formulas_.max_density(); }
  [[nodiscard]] double molecular_mass() const override { return formulas_.molecular_mass(); }
  [[nodiscard]] std::optional<CriticalPoint> critical_point() const override {
    return formulas_.critical_point();
  }

  void temperature_and_pressure(int count, const double* density, const double* energy,
                                double* temperature, double* pressure) const override {
    temperature_and_pressure_in(count, density, energy, temperature, pressure);
  }
  void energies(int count, const double* density, const double* temperature,
                double* energy) const override {
    energies_in(count, density, temperature, energy);
  }

  [[gnu::flatten]] void response(int count, const double* density, const double* temperature,
                                 double* sound_speed_squared,
                                 double* heat_capacity) const override {
    const Formulas formulas = formulas_;
    for (int i = 0; i < count; i += kLanes) {
      const Pack rho = load(density + i);
      const Pack t = load(temperature + i);
      const Pack c_v = broadcast(formulas.heat_capacity(rho, t));
      const Pack dp_dt = formulas.dp_dt(rho, t);
      store(sound_speed_squared + i,
            formulas.dp_drho(rho, t) + t * dp_dt * dp_dt * reciprocal(rho * rho * c_v));
      store(heat_capacity + i, c_v);
    }
  }

  void entropies_and_potentials(int count, const double* density, const double* temperature,
                                double* entropy, double* chemical_potential) const override {
    if constexpr (requires { requires Formulas::kEntropyOfPacks; }) {
      entropies_and_potentials_in(count, density, temperature, entropy, chemical_potential);
    } else {
      EquationOfState::entropies_and_potentials(count, density, temperature, entropy,
                                                chemical_potential);
    }
  }

 private:
  static constexpr bool kSinglePacks = requires { requires Formulas::kSinglePacks; };

  void single_temperature_and_pressure(int count, const float* density, const float* energy,
                                       float* temperature, float* pressure) const override {
    if constexpr (kSinglePacks) {
      temperature_and_pressure_in(count, density, energy, temperature, pressure);
    } else {
      EquationOfState::single_temperature_and_pressure(count, density, energy, temperature,
                                                       pressure);
    }
  }
  void single_energies(int count, const float* density, const float* temperature,
                       float* energy) const override {
    if constexpr (kSinglePacks) {
      energies_in(count, density, temperature, energy);
    } else {
      EquationOfState::single_energies(count, density, temperature, energy);
    }
  }
  void single_entropies_and_potentials(int count, const float* density, const float* temperature,
                                       float* entropy, float* chemical_potential) const override {
    if constexpr (kSinglePacks) {
      entropies_and_potentials_in(count, density, temperature, entropy, chemical_potential);
    } else {
      EquationOfState::single_entropies_and_potentials(count, density, temperature, entropy,
                                                       chemical_potential);
    }
  }

  // Each loop works on a local copy of the formulas, whose constants no store can then change, so
  // they stay in registers.

  template <class Real>
  [[gnu::flatten]] void temperature_and_pressure_in(int count, const Real* density,
                                                    const Real* energy, Real* temperature,
                                                    Real* pressure) const {
    const Formulas formulas = formulas_;
    for (int i = 0; i < count; i += kLanesOf<Real>) {
      const PackOf<Real> rho = load_pack(density + i);
      const PackOf<Real> t = formulas.temperature(rho, load_pack(energy + i));
      store(temperature + i, t);
      store(pressure + i, formulas.pressure(rho, t));
    }
  }

  template <class Real>
  [[gnu::flatten]] void energies_in(int count, const Real* density, const Real* temperature,
                                    Real* energy) const {
    const Formulas formulas = formulas_;
    for (int i = 0; i < count; i += kLanesOf<Real>) {
      store(energy + i, formulas.energy(load_pack(density + i), load_pack(temperature + i)));
    }
  }

  // A logarithm is a long chain of dependent steps, so two packs go side by side.
  template <class Real>
  BINODAL_HOT_LOOP void entropies_and_potentials_in(int count, const Real* density,
                                                    const Real* temperature, Real* entropy,
                                                    Real* chemical_potential) const {
    constexpr int kStep = kLanesOf<Real>;
    const Formulas formulas = formulas_;
    const auto at = [&](int i) {
      const PackOf<Real> rho = load_pack(density + i);
      const PackOf<Real> t = load_pack(temperature + i);
      const PackOf<Real> s = formulas.entropy(rho, t);
      return std::array{
          s, formulas.energy(rho, t) - t * s + formulas.pressure(rho, t) * reciprocal(rho)};
    };
    for (int i = 0; i < count; i += 2 * kStep) {
      const int j = std::min(i + kStep, count - kStep);
      const auto first = at(i);
      const auto second = at(j);
      store(entropy + i, first[0]);
      store(chemical_potential + i, first[1]);
      store(entropy + j, second[0]);
      store(chemical_potential + j, second[1]);
    }
  }

  Formulas formulas_;
};

}  // namespace binodal

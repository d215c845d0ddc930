// For writing an equation of state: the constants of the chosen substance, and an adapter that
// makes the scalar and the row functions from one set of formulas.
#pragma once

#include <algorithm>
#include <array>
#include <binodal/fluid.hpp>
#include <binodal/pack.hpp>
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
  // ln m = 2 (z + z³/3 + z⁵/5 + ...), with |z| < 0.172
  const Pack z = (m - 1.0) * reciprocal(m + 1.0);
  Pack series = broadcast(2.0 / 19);
#pragma GCC unroll 9
  for (int power = 17; power > 0; power -= 2) series = series * (z * z) + 2.0 / power;
  return k * std::numbers::ln2 + z * series;
}

/// `Formulas` is a small copyable class, built from the settings, with these const members:
///
///     pressure, energy, heat_capacity, dp_drho, dp_dt    templates of (ρ, T) for double and Pack
///     temperature                                        likewise, of (ρ, e)
///     entropy                                            of (ρ, T), for double
///     max_density, molecular_mass, critical_point        as in EquationOfState
///
/// If `entropy` is such a template too, say so with `static constexpr bool kEntropyOfPacks = true`,
/// which makes the staggered scheme several times faster.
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

  // Each loop works on a local copy of the formulas, whose constants no store can then change, so
  // they stay in registers.

  [[gnu::flatten]] void temperature_and_pressure(int count, const double* density,
                                                 const double* energy, double* temperature,
                                                 double* pressure) const override {
    const Formulas formulas = formulas_;
    for (int i = 0; i < count; i += kLanes) {
      const Pack rho = load(density + i);
      const Pack t = formulas.temperature(rho, load(energy + i));
      store(temperature + i, t);
      store(pressure + i, formulas.pressure(rho, t));
    }
  }

  [[gnu::flatten]] void energies(int count, const double* density, const double* temperature,
                                 double* energy) const override {
    const Formulas formulas = formulas_;
    for (int i = 0; i < count; i += kLanes) {
      store(energy + i, formulas.energy(load(density + i), load(temperature + i)));
    }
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

  // A logarithm is a long chain of dependent steps, so two packs go side by side.
  BINODAL_HOT_LOOP void entropies_and_potentials(int count, const double* density,
                                                 const double* temperature, double* entropy,
                                                 double* chemical_potential) const override {
    if constexpr (requires { requires Formulas::kEntropyOfPacks; }) {
      const Formulas formulas = formulas_;
      const auto at = [&](int i) {
        const Pack rho = load(density + i);
        const Pack t = load(temperature + i);
        const Pack s = formulas.entropy(rho, t);
        return std::array{
            s, formulas.energy(rho, t) - t * s + formulas.pressure(rho, t) * reciprocal(rho)};
      };
      for (int i = 0; i < count; i += 2 * kLanes) {
        const int j = std::min(i + kLanes, count - kLanes);
        const auto first = at(i);
        const auto second = at(j);
        store(entropy + i, first[0]);
        store(chemical_potential + i, first[1]);
        store(entropy + j, second[0]);
        store(chemical_potential + j, second[1]);
      }
    } else {
      EquationOfState::entropies_and_potentials(count, density, temperature, entropy,
                                                chemical_potential);
    }
  }

 private:
  Formulas formulas_;
};

}  // namespace binodal

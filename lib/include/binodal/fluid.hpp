// The fluid: an equation of state, a transport law and a gradient-energy coefficient. Units are
// CGS.
#pragma once

#include <binodal/coefficients.hpp>
#include <binodal/registry.hpp>
#include <binodal/settings.hpp>
#include <memory>
#include <optional>
#include <type_traits>

namespace binodal {

inline constexpr double kBoltzmann = 1.380649e-16;  // erg/K
inline constexpr double kAvogadro = 6.02214076e23;  // 1/mol

struct CriticalPoint {
  double density;
  double temperature;
  double pressure;
};

/// Functions of density ρ and temperature T. Energy, entropy and heat capacity are per unit mass.
class EquationOfState {
 public:
  static constexpr const char* kKind = "equation of state";
  struct Context {
    Settings& settings;
  };

  virtual ~EquationOfState() = default;

  [[nodiscard]] virtual double pressure(double density, double temperature) const = 0;
  [[nodiscard]] virtual double energy(double density, double temperature) const = 0;
  [[nodiscard]] virtual double entropy(double density, double temperature) const = 0;
  /// c_v = (∂e/∂T) at constant ρ.
  [[nodiscard]] virtual double heat_capacity(double density, double temperature) const = 0;
  /// (∂P/∂ρ) at constant T.
  [[nodiscard]] virtual double dp_drho(double density, double temperature) const = 0;
  /// (∂P/∂T) at constant ρ.
  [[nodiscard]] virtual double dp_dt(double density, double temperature) const = 0;
  /// The close-packing limit; infinite if there is none.
  [[nodiscard]] virtual double max_density() const = 0;
  [[nodiscard]] virtual double molecular_mass() const = 0;
  [[nodiscard]] virtual std::optional<CriticalPoint> critical_point() const = 0;

  // What the solver calls, on rows of `count` values; `count` is a multiple of kLanes.

  /// (ρ, e) -> (T, P). `temperature` may be the same array as `energy`.
  virtual void temperature_and_pressure(int count, const double* density, const double* energy,
                                        double* temperature, double* pressure) const = 0;
  /// (ρ, T) -> e. `energy` may be the same array as `temperature`.
  virtual void energies(int count, const double* density, const double* temperature,
                        double* energy) const = 0;
  /// (ρ, T) -> (c_s², c_v), with c_s the adiabatic speed of sound.
  virtual void response(int count, const double* density, const double* temperature,
                        double* sound_speed_squared, double* heat_capacity) const = 0;
  /// (ρ, T) -> (s, μ), with μ = e − Ts + P/ρ. Unless it is overridden, it goes value by value.
  virtual void entropies_and_potentials(int count, const double* density, const double* temperature,
                                        double* entropy, double* chemical_potential) const;

  // The same on rows of doubles, or of floats for solver.precision = mixed, in whole packs.

  template <class Real>
  void temperature_and_pressure_of(int count, const Real* density, const Real* energy,
                                   Real* temperature, Real* pressure) const {
    if constexpr (std::is_same_v<Real, float>) {
      single_temperature_and_pressure(count, density, energy, temperature, pressure);
    } else {
      temperature_and_pressure(count, density, energy, temperature, pressure);
    }
  }
  template <class Real>
  void energies_of(int count, const Real* density, const Real* temperature, Real* energy) const {
    if constexpr (std::is_same_v<Real, float>) {
      single_energies(count, density, temperature, energy);
    } else {
      energies(count, density, temperature, energy);
    }
  }
  template <class Real>
  void entropies_and_potentials_of(int count, const Real* density, const Real* temperature,
                                   Real* entropy, Real* chemical_potential) const {
    if constexpr (std::is_same_v<Real, float>) {
      single_entropies_and_potentials(count, density, temperature, entropy, chemical_potential);
    } else {
      entropies_and_potentials(count, density, temperature, entropy, chemical_potential);
    }
  }

 protected:
  // Unless they are overridden, they go by way of doubles.
  virtual void single_temperature_and_pressure(int count, const float* density, const float* energy,
                                               float* temperature, float* pressure) const;
  virtual void single_energies(int count, const float* density, const float* temperature,
                               float* energy) const;
  virtual void single_entropies_and_potentials(int count, const float* density,
                                               const float* temperature, float* entropy,
                                               float* chemical_potential) const;
};

class TransportLaw {
 public:
  static constexpr const char* kKind = "transport law";
  struct Context {
    Settings& settings;
    const EquationOfState& eos;
    TransportCoefficients<double> reference;  ///< the values of the fluid's settings
  };

  virtual ~TransportLaw() = default;
  /// The coefficients, if they are the same in every state; terms then take a faster path.
  [[nodiscard]] virtual std::optional<TransportCoefficients<double>> uniform() const = 0;
  /// On rows of `count` values; `count` is a multiple of kLanes.
  virtual void evaluate(int count, const double* density, const double* temperature,
                        const TransportCoefficients<double*>& result) const = 0;
};

/// How the gradient energy's coefficient depends on the density, chosen by fluid.kappa_law.
class KappaLaw {
 public:
  static constexpr const char* kKind = "kappa law";
  struct Context {
    Settings& settings;
    const EquationOfState& eos;
  };

  virtual ~KappaLaw() = default;
  /// κ(ρ)/κ₀: smooth and positive at every density of the fluid. A run tabulates it.
  [[nodiscard]] virtual double factor(double density) const = 0;
  /// ρ_k, if the factor is 1 + ρ_k/ρ; terms then take a faster path.
  [[nodiscard]] virtual std::optional<double> knee() const { return std::nullopt; }
};

/// κ(ρ), of the gradient energy density κ|∇ρ|²/2.
struct Kappa {
  /// The law must outlive this. Without one, κ is constant.
  Kappa(double kappa_0, const KappaLaw* of_density) : scale(kappa_0), law(of_density) {}

  [[nodiscard]] double factor(double density) const {
    return law != nullptr ? law->factor(density) : 1;
  }
  double operator()(double density) const { return scale * factor(density); }

  double scale;  ///< κ₀
  const KappaLaw* law;
};

struct Fluid {
  std::unique_ptr<EquationOfState> eos;
  std::unique_ptr<TransportLaw> transport;
  double kappa = 0;         ///< κ₀, which is κ itself without a law; zero if no term has it
  bool isothermal = false;  ///< every cell has one temperature, whatever its energy
  TermContributions terms = {};              ///< complete once all terms have been built
  std::unique_ptr<KappaLaw> kappa_law = {};  ///< null if κ is constant

  [[nodiscard]] Kappa kappa_curve() const { return {kappa, kappa_law.get()}; }
  [[nodiscard]] double kappa_at(double density) const { return kappa_curve()(density); }
};

/// The fluid that the settings describe.
Fluid make_fluid(Settings& settings);

}  // namespace binodal

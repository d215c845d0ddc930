// Measured properties of the fluids that fluid.name offers. Units are CGS.
#pragma once

#include <binodal/fluid.hpp>
#include <binodal/substance.hpp>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace binodal {

struct NamedFluid {
  /// One term, a (1 − T/T_c)^n, of a fit to the surface tension.
  struct Power {
    double amplitude;
    double exponent;
  };

  std::vector<std::string> names;  ///< the usual one first
  CriticalPoint critical;
  double molar_mass;
  double acentric_factor;
  double heat_capacity;  ///< c_v/k_B of a rigid molecule: translation and rotation
  std::vector<Power> surface_tension_fit;
  double triple_temperature;  ///< where the measurements end
  /// The 1 − T/T_c below which the fit's terms cancel, and σ ∝ (T_c − T)^1.26 takes over.
  double fit_limit = 0;
  std::array<Vibration, 2> vibrations = {};
  double hottest_vibration_fit = std::numeric_limits<double>::infinity();  ///< K; atoms need no fit
  bool is_lennard_jones = false;  ///< the potential of the unit lj, whose data are simulations

  /// None at or above T_c.
  [[nodiscard]] std::optional<double> surface_tension(double temperature) const;
  /// c_v/k_B of a molecule of the dilute gas, with its vibrations.
  [[nodiscard]] double dilute_heat_capacity(double temperature) const;
};

const std::vector<NamedFluid>& named_fluids();

/// The fluid that the settings name; null for the user's own.
const NamedFluid* named_fluid(Settings& settings);

/// Table 1 of Chaudhri, Bell, Garcia and Donev, Phys. Rev. E 90, 033014 (2014).
namespace paper_argon {
inline constexpr double kA = 3.736e-36;
inline constexpr double kB = 5.315e-23;
inline constexpr double kKappa = 1.24e-5;
inline constexpr TransportCoefficients<double> kTransport = {5.347e-4, 0, 5463};
}  // namespace paper_argon

bool is_argon(Settings& settings);
bool is_lennard_jones(Settings& settings);
/// Whether the settings give a σ or an ε, or a file of them.
bool has_own_segment(const Settings& settings);

/// Whether the settings choose van der Waals argon, and leave its critical constants alone.
bool is_paper_argon(Settings& settings);

}  // namespace binodal

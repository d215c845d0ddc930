// Lennard-Jones units: the σ, ε and m of the fluid ljts, which are argon's as Vrabec et al., Mol.
// Phys. 104, 1509 (2006) fitted them. In CGS.
#pragma once

#include <binodal/fluid.hpp>
#include <cmath>

namespace binodal {

/// The powers of g, cm, s and K in a unit.
struct Dimension {
  int mass = 0;
  int length = 0;
  int time = 0;
  int temperature = 0;
};

namespace lennard_jones {

inline constexpr const char* kUnit = "lj";
inline constexpr const char* kModel = "pets";  ///< the fluid.eos of that potential
inline constexpr double kMolarMass = 39.948;
inline constexpr double kMass = kMolarMass / kAvogadro;
inline constexpr double kLength = 3.3916e-8;
inline constexpr double kTemperature = 137.9;

/// The unit of time is τ = σ √(m/ε).
inline double unit_of(const Dimension& powers) {
  const double time = kLength * std::sqrt(kMass / (kBoltzmann * kTemperature));
  return std::pow(kMass, powers.mass) * std::pow(kLength, powers.length) *
         std::pow(time, powers.time) * std::pow(kTemperature, powers.temperature);
}

}  // namespace lennard_jones
}  // namespace binodal

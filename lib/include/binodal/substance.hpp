// What a molecular model needs to know of the substance that the fluid.* settings describe.
#pragma once

#include <array>
#include <binodal/settings.hpp>
#include <optional>
#include <string>

namespace binodal {

/// The usual spelling of fluid.name, such as "co2" or "custom", for a module's own table.
std::string substance_name(Settings& settings);

/// Harmonic oscillators of one frequency ν.
struct Vibration {
  double count = 0;
  double temperature = 0;  ///< hν/k_B
};

/// The substance as an ideal gas. Its vibrations are left out if fluid.heat_capacity is given.
struct DiluteGas {
  explicit DiluteGas(Settings& settings);

  double molecular_mass;
  double heat_capacity;  ///< c_v/k_B of a molecule, without its vibrations
  std::array<Vibration, 2> vibrations = {};
};

/// The Lennard-Jones sphere that a molecule is, or is a chain of.
struct Segment {
  double diameter;  ///< σ
  double energy;    ///< ε/k_B
};

/// From fluid.segment_diameter and fluid.segment_energy, or else `known`, the model's own values
/// for the substance. Refuses fluid.eos if there are neither.
Segment segment_of(Settings& settings, const std::optional<Segment>& known);

/// The σ and ε of the fluid ljts, which the unit `lj` is made of.
Segment lennard_jones_segment();

}  // namespace binodal

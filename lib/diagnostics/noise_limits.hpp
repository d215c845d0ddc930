// How many molecules a cell needs for the noise, and whether such a cell resolves the interface.
#pragma once

#include <binodal/thermodynamics.hpp>
#include <string>

#include "rhs/model.hpp"

namespace binodal {

/// In an ideal gas δρ/ρ = 1/√N. With N = 36, an empty cell is six standard deviations away, which a
/// run of 1e9 cell-steps reaches.
inline constexpr double kLeastMolecules = 36;

/// The molecules over which the noise is averaged: those of a cell, or under the noise filter.
double molecules_under_noise(const Model& model, double density);

/// The fewest that keep a cell six standard deviations from being empty, and from the least
/// temperature of the equation of state.
double least_molecules(const EquationOfState& eos, double density, double temperature);

/// The molecules of vapour in the largest cube that resolves the interface in the model's scheme.
double molecules_in_resolving_cube(const Model& model, const Coexistence& phases);

/// If that cube holds too few for the run's noise: a warning's last sentences, with what to do.
/// `coldest` is the least temperature that the vapour will have.
std::optional<std::string> resolution_conflict(const Model& model, const Coexistence& phases,
                                               double coldest);

}  // namespace binodal

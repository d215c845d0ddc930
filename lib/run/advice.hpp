// What to change when a run has become unphysical.
#pragma once

#include "run/boundary_advice.hpp"

namespace binodal {

/// The molecules over which the noise is averaged: those of a cell, or under the noise filter.
double molecules_under_noise(const Model& model, double density);

/// The fewest that keep a cell six standard deviations from being empty, and from the least
/// temperature of the equation of state.
double least_molecules(const EquationOfState& eos, double density, double temperature);

/// At least one cure, the likeliest first. `state` is the last that was surveyed, and `step_share`
/// its step over its stability limit. It does not communicate.
std::vector<std::string> advice(const Model& model, const Survey& state, double step_share,
                                const Failure& failure);

}  // namespace binodal

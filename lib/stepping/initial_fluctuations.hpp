// initial.fluctuations: a start with the thermal fluctuations already present.
#pragma once

#include "stepping/solver.hpp"

namespace binodal {

/// Whether they are asked for, and noise.amplitude is not zero.
bool starts_with_fluctuations(Settings& settings);

/// Adds a sample of the equilibrium fluctuations about each cell's own state, and keeps the mass,
/// the momentum and the mean temperature. Throws InputError if a cell becomes impossible.
/// Collective.
void add_fluctuations(const Model& model, const FieldArrays<double>& fields);
/// Likewise for the added fields that have an entropy, such as those of solver.lag.
void add_fluctuations_of_added_fields(const Model& model, Solver& solver);

/// The bytes that this takes for a moment on this rank.
double fluctuations_memory_needed(const Model& model);

}  // namespace binodal

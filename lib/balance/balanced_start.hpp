// initial.balanced: drops, bubbles and slabs that start in equilibrium with their surroundings.
#pragma once

#include "rhs/model.hpp"

namespace binodal {

inline constexpr const char* kBalancedName = "initial.balanced";

/// If the settings ask for it, replaces the density that an initial state has filled in. Throws
/// InputError for a state that cannot be balanced. Collective.
void balance_if_asked(const Model& model, const FieldArrays<double>& fields);

/// Warns if a state that could have been balanced is far from it. Collective.
void warn_of_violent_start(const Model& model, const FieldArrays<double>& fields);

/// The bytes that balancing takes on this rank.
double balancing_memory_needed(const Model& model);

}  // namespace binodal

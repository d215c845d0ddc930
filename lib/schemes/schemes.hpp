// The scheme that a model asks for.
#pragma once

#include <memory>

#include "rhs/scheme.hpp"

namespace binodal {

/// Collective.
std::unique_ptr<Scheme> make_scheme(const Model& model);

/// The bytes that a right-hand side with that scheme takes on this rank.
double pass_memory_needed(const Model& model, bool noisy);

}  // namespace binodal

// The setting solver.precision.
#pragma once

#include "rhs/term_set.hpp"

namespace binodal {

/// Throws InputError if it is mixed and the terms or the grid cannot have that.
bool reads_mixed_precision(const Settings& settings, const Grid& grid, const TermSet& terms);

}  // namespace binodal

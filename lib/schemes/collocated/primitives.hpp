// From the conserved fields of cells to their primitive ones.
#pragma once

#include "rhs/fluid_rows.hpp"

namespace binodal::collocated {

/// Fills ρ, v, T, P and any transport fields for `count` points, a multiple of kLanes, from
/// conserved rows that lie `stride` apart.
void find_primitives(const FluidRows& fluid, int dimension, int count, const double* conserved,
                     Index stride, double* fields);

}  // namespace binodal::collocated

// From the conserved fields of cells to their primitive ones.
#pragma once

#include "rhs/fluid_rows.hpp"

namespace binodal::collocated {

/// Fills ρ, v, T, P and any transport fields for `count` points in whole packs, from the conserved
/// fields in each slot_of_flow_field.
template <class Real>
void find_primitives(const FluidRows& fluid, int dimension, int count, Real* fields);

}  // namespace binodal::collocated

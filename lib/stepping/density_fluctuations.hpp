// A sample of the density's fluctuations, which the terms' energy couples from cell to cell.
#pragma once

#include "noise/initial_normals.hpp"
#include "rhs/model.hpp"

namespace binodal {

/// δρ over Grid::local: normal, with the weight exp(−δF/k_B T) and the sum zero, where
/// δF is the second variation of the bulk's free energy and the terms'. A cell whose bulk is
/// unstable counts with the other sign. It is zero in solids. Collective.
std::vector<double> density_fluctuations(const Model& model, const FieldArrays<double>& fields,
                                         const InitialNormals& normals);

}  // namespace binodal

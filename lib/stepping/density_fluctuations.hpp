// A sample of the density's fluctuations, which the gradient energy couples from cell to cell.
#pragma once

#include "noise/initial_normals.hpp"
#include "rhs/model.hpp"

namespace binodal {

/// δρ over Grid::local: normal, with the weight exp(−δF/k_B T) and the sum zero, where
/// δF = ½ ΔV Σ [a δρ² + κ (G δρ)²] over the fluid's cells and the faces between them, and
/// a = |∂P/∂ρ|/ρ is each cell's own. It is zero in solids. Collective.
std::vector<double> density_fluctuations(const Model& model, const FieldArrays<double>& fields,
                                         const InitialNormals& normals);

}  // namespace binodal

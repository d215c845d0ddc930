// The foot of an interface, where it meets thin vapour. If the density grows some eightfold from
// cell to cell there, the staggered scheme's face value ρ̂ is zero, and no mass gets through.
#pragma once

#include <binodal/thermodynamics.hpp>
#include <optional>
#include <string>

#include "rhs/model.hpp"

namespace binodal {

/// The widest cell with which the staggered scheme resolves an interface, in units of its width.
double largest_staggered_spacing(const EquationOfState& eos, const Coexistence& phases,
                                 const Kappa& kappa);

/// What fluid.kappa_knee = auto would allow at the same tension, against the largest cells that
/// serve without it. None if κ varies already, or if cells times steps fall less than threefold.
std::optional<std::string> gain_from_knee(const Model& model, const Coexistence& phases);

}  // namespace binodal

// Whether any grid both resolves the interface and holds enough molecules for the noise.
#pragma once

#include <binodal/thermodynamics.hpp>
#include <string>

#include "rhs/model.hpp"

namespace binodal {

/// The molecules of vapour in the largest cube that resolves the interface in the model's scheme.
double molecules_in_resolving_cube(const Model& model, const Coexistence& phases);

/// If that cube holds too few for the run's noise: a warning's last sentences, with what to do.
/// `coldest` is the least temperature that the vapour will have.
std::optional<std::string> noise_dilemma(const Model& model, const Coexistence& phases,
                                         double coldest);

}  // namespace binodal

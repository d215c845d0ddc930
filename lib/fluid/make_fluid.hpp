// The steps of make_fluid(), for a caller that has no use for transport coefficients.
#pragma once

#include <binodal/fluid.hpp>
#include <memory>

namespace binodal {

std::unique_ptr<EquationOfState> make_equation_of_state(Settings& settings);

/// κ₀ for a law that may be null, whether or not a term uses it. Throws an InputError if the
/// settings do not determine it.
double resolve_kappa(Settings& settings, const EquationOfState& eos, const KappaLaw* law);

}  // namespace binodal

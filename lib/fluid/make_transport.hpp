// The transport law that the settings describe.
#pragma once

#include <binodal/fluid.hpp>
#include <memory>

namespace binodal {

/// Throws an InputError if an active term needs a coefficient that is unknown. One that no term
/// needs is taken as `unknown`.
std::unique_ptr<TransportLaw> make_transport(Settings& settings, const EquationOfState& eos,
                                             double unknown = 0);

}  // namespace binodal

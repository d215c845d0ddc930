// The transport law that the settings describe.
#pragma once

#include <binodal/fluid.hpp>
#include <memory>
#include <optional>
#include <string>

namespace binodal {

/// Throws an InputError if an active term needs a coefficient that is unknown.
std::unique_ptr<TransportLaw> make_transport(Settings& settings, const EquationOfState& eos);

TransportCoefficients<double> transport_at(const TransportLaw& law, double density,
                                           double temperature);

/// A warning, if the law is a fit and these states go beyond its data.
std::optional<std::string> beyond_the_fit(const TransportLaw& law, double coldest, double hottest,
                                          double densest);

}  // namespace binodal

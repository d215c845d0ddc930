// The transport law `measured`, as a standard of comparison.
#pragma once

#include "fluid/named_fluids.hpp"
#include "fluid/transport.hpp"

namespace binodal {

/// Of T_c. Nearer to the critical point the fits lack the peak of the conductivity.
inline constexpr double kHottestTransportFit = 0.9505;

inline std::unique_ptr<TransportLaw> measured_law(Settings& settings, const EquationOfState& eos) {
  return Registry<TransportLaw>::create("measured", {settings, eos, {}}, "fluid.transport");
}

/// From the fit at the real fluid's densities, whatever the model.
inline TransportCoefficients<double> transport_of_real_fluid(const NamedFluid& fluid,
                                                             const EquationOfState& eos,
                                                             double density, double temperature) {
  Settings settings;
  settings.assign("fluid.name", fluid.names.front());
  return transport_at(*measured_law(settings, eos), density, temperature);
}

}  // namespace binodal

// A fluid's transport coefficients in one state.
#pragma once

#include <array>
#include <binodal/fluid.hpp>
#include <binodal/pack.hpp>

namespace binodal {

inline TransportCoefficients<double> transport_at(const TransportLaw& law, double density,
                                                  double temperature) {
  std::array<std::array<double, kLanes>, 5> rows = {};
  rows[0].fill(density);
  rows[1].fill(temperature);
  law.evaluate(kLanes, rows[0].data(), rows[1].data(),
               {rows[2].data(), rows[3].data(), rows[4].data()});
  return {rows[2][0], rows[3][0], rows[4][0]};
}

inline TransportCoefficients<double> transport_at(const Fluid& fluid, double density,
                                                  double temperature) {
  return transport_at(*fluid.transport, density, temperature);
}

/// Those that act in a run: the fluid's, where a term has their role, and the terms' own.
inline TransportCoefficients<double> acting_transport(const Fluid& fluid, double density,
                                                      double temperature) {
  TransportCoefficients<double> all = transport_at(fluid, density, temperature);
  if (!fluid.terms.roles.viscosity) all.shear_viscosity = all.bulk_viscosity = 0;
  if (!fluid.terms.roles.conduction) all.conductivity = 0;
  for (const TransportFunction& law : fluid.terms.own_transport) {
    const TransportCoefficients<double> own = law(density, temperature);
    all.shear_viscosity += own.shear_viscosity;
    all.bulk_viscosity += own.bulk_viscosity;
    all.conductivity += own.conductivity;
  }
  return all;
}

}  // namespace binodal

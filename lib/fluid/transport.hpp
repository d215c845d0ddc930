// A fluid's transport coefficients in one state.
#pragma once

#include <algorithm>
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

/// For estimates of time scales. An undeclared term most likely stands for a built-in one.
inline TransportCoefficients<double> likely_transport(const Fluid& fluid, double density,
                                                      double temperature) {
  return fluid.terms.undeclared.empty() ? acting_transport(fluid, density, temperature)
                                        : transport_at(fluid, density, temperature);
}

/// The times τ of solver.lag; zero for a flux that has none.
struct Lags {
  double stress;
  double heat;

  [[nodiscard]] double longer() const { return std::max(stress, heat); }
};

inline Lags lags_at(const Fluid& fluid, double density, double temperature) {
  const auto [shear, bulk, conductivity] = transport_at(fluid, density, temperature);
  const TermContributions& terms = fluid.terms;
  return {terms.stress_lag ? terms.stress_lag(density, 4 * shear / 3 + bulk) : 0,
          terms.heat_lag ? terms.heat_lag(density, conductivity) : 0};
}

}  // namespace binodal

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

}  // namespace binodal

// The row functions that an equation of state need not have of its own.
#include <binodal/fluid.hpp>

#include "fluid/in_doubles.hpp"

namespace binodal {

void EquationOfState::entropies_and_potentials(int count, const double* density,
                                               const double* temperature, double* entropy,
                                               double* chemical_potential) const {
  const double limit = max_density();
  for (int i = 0; i < count; ++i) {
    const double rho = density[i];
    const double t = temperature[i];
    const bool is_state = rho > 0 && rho < limit && t > 0;  // padding need not be
    entropy[i] = is_state ? this->entropy(rho, t) : 0;
    chemical_potential[i] = is_state ? energy(rho, t) - t * entropy[i] + pressure(rho, t) / rho : 0;
  }
}

void EquationOfState::single_temperature_and_pressure(int count, const float* density,
                                                      const float* energy, float* temperature,
                                                      float* pressure) const {
  in_doubles(count, density, energy, std::array{temperature, pressure},
             [&](int part, const double* rho, const double* e, auto found) {
               temperature_and_pressure(part, rho, e, found[0], found[1]);
             });
}

void EquationOfState::single_energies(int count, const float* density, const float* temperature,
                                      float* energy) const {
  in_doubles(count, density, temperature, std::array{energy},
             [&](int part, const double* rho, const double* t, auto found) {
               energies(part, rho, t, found[0]);
             });
}

void EquationOfState::single_entropies_and_potentials(int count, const float* density,
                                                      const float* temperature, float* entropy,
                                                      float* chemical_potential) const {
  in_doubles(count, density, temperature, std::array{entropy, chemical_potential},
             [&](int part, const double* rho, const double* t, auto found) {
               entropies_and_potentials(part, rho, t, found[0], found[1]);
             });
}

}  // namespace binodal

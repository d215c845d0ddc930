// Where a fluid's model ends, and where its fits to data do.
//
// pc-saft and pets have a false second loop where they are very dense and cold. So they end at 1.2
// segments in a σ³, and at a least temperature: 0.476 for ljts, and about a fifth of T_c or less
// for pc-saft.
#pragma once

#include <binodal/fluid.hpp>
#include <string>

#include "base/warnings.hpp"

namespace binodal {

/// The coldest that a cell can be: 0 unless the equation of state is a Helmholtz energy.
double least_temperature(const EquationOfState& eos);

/// "below 65.6 K, where this fluid.eos ends"
std::string below_least_temperature(const EquationOfState& eos);

/// `temperature`, the value of `setting`, which is refused if it is below the least.
double checked_temperature(const Settings& settings, const EquationOfState& eos,
                           const std::string& setting, double temperature);

/// If the equation of state, once built, has taken an atom's heat capacity for what may be a
/// molecule.
void warn_of_atomic_heat_capacity(Settings& settings);

struct Extremes {
  double coldest;
  double hottest;
  double densest;
};

/// Of each fit whose data these states go beyond, and of a rigid molecule's heat capacity where the
/// real one is much greater. `transport` may be null.
Warnings beyond_the_fits(Settings& settings, const EquationOfState& eos,
                         const TransportLaw* transport, const Extremes& states);

/// If the densities from `thinnest` to `densest` involve a coexisting phase whose measured density
/// the model misses grossly, and another model does much better: a warning that names that one.
/// Or else one of a liquid whose density puts its measured viscosity grossly off.
std::optional<std::string> better_model(Settings& settings, const EquationOfState& eos,
                                        double temperature, double thinnest, double densest);

}  // namespace binodal

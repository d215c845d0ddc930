// The critical bubble or drop of a metastable fluid, at a fixed temperature and chemical potential.
// Units are CGS. `dimension` is 3 for a sphere, or 2 for a disc, whose figures are per unit depth.
#pragma once

#include <binodal/thermodynamics.hpp>

namespace binodal {

struct Nucleus {
  double barrier;  ///< its grand potential above that of the uniform fluid
  double radius;   ///< where the density is halfway between the centre's and the fluid's
  double centre_density;
  double excess_mass;                 ///< ∫ (ρ − ρ_fluid) dV, which is negative for a bubble
  std::vector<ProfilePoint> profile;  ///< outwards from the centre; empty if the edge is sharp
};

/// The solution of κ∇²ρ + κ′|∇ρ|²/2 = μ(ρ) − μ(density) of square-gradient theory. None unless the
/// state is metastable and κ is positive. It takes some tens of milliseconds.
std::optional<Nucleus> critical_nucleus(const EquationOfState& eos, double density,
                                        double temperature, double kappa, int dimension);
std::optional<Nucleus> critical_nucleus(const EquationOfState& eos, double density,
                                        double temperature, const Kappa& kappa, int dimension);

/// Classical theory's: the other bulk phase at the same chemical potential, inside a sharp edge
/// that has the flat interface's tension.
std::optional<Nucleus> classical_nucleus(const EquationOfState& eos, double density,
                                         double temperature, double kappa, int dimension);
std::optional<Nucleus> classical_nucleus(const EquationOfState& eos, double density,
                                         double temperature, const Kappa& kappa, int dimension);

}  // namespace binodal

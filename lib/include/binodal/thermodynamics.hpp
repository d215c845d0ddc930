// Equilibrium thermodynamics of any equation of state: response functions, phase coexistence and
// the square-gradient theory of a flat interface. Units are CGS.
#pragma once

#include <binodal/fluid.hpp>
#include <optional>
#include <vector>

namespace binodal {

/// The adiabatic c_s² = (∂P/∂ρ)_T + T (∂P/∂T)² / (ρ² c_v). Negative deep inside the spinodal.
double sound_speed_squared(const EquationOfState& eos, double density, double temperature);

/// c_p per unit mass.
double isobaric_heat_capacity(const EquationOfState& eos, double density, double temperature);

/// μ = e − Ts + P/ρ, per unit mass.
double chemical_potential(const EquationOfState& eos, double density, double temperature);

/// The densities between which (∂P/∂ρ)_T is negative.
struct Spinodal {
  double vapour_density;
  double liquid_density;
};

/// None above (1 − 1e-7) T_c, or if there is no critical point.
std::optional<Spinodal> spinodal(const EquationOfState& eos, double temperature);

/// Liquid and vapour at one temperature, pressure and chemical potential.
struct Coexistence {
  double temperature;
  double pressure;
  double chemical_potential;
  double vapour_density;
  double liquid_density;
};

/// None where there is no spinodal, or so cold that the vapour's density underflows.
std::optional<Coexistence> coexistence(const EquationOfState& eos, double temperature);

/// The two sides of the spinodal. Where there is none, they are the same.
enum class Branch { kVapour, kLiquid };

/// The stable or metastable density on that branch; none if the branch does not have the pressure.
std::optional<double> density_at_pressure(const EquationOfState& eos, double pressure,
                                          double temperature, Branch branch);

/// Δω(ρ): the grand-potential density above its value at coexistence, erg/cm³. Taken as zero
/// outside the two coexistence densities.
double grand_potential_excess(const EquationOfState& eos, const Coexistence& phases,
                              double density);

// Each function of κ takes a constant, or a function of the density such as Fluid::kappa_curve().

/// σ = ∫ √(2κ Δω) dρ, dyn/cm.
double surface_tension(const EquationOfState& eos, const Coexistence& phases, double kappa);
double surface_tension(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa);

/// The inverse of surface_tension().
double kappa_for_surface_tension(const EquationOfState& eos, const Coexistence& phases,
                                 double surface_tension);
/// κ₀, for a law that may be null.
double kappa_for_surface_tension(const EquationOfState& eos, const Coexistence& phases,
                                 double surface_tension, const KappaLaw* law);

/// w = (ρ_l − ρ_v)² / 3∫(dρ/dx)² dx, cm, which for a constant κ is κ (ρ_l − ρ_v)² / 3σ. Near the
/// critical point the profile is tanh(x/w).
double interface_width(const EquationOfState& eos, const Coexistence& phases, double kappa);
double interface_width(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa);

/// The distance over which the density goes from 10% to 90% of its jump, cm: about 2.2 w.
double interface_thickness(const EquationOfState& eos, const Coexistence& phases, double kappa);
double interface_thickness(const EquationOfState& eos, const Coexistence& phases,
                           const Kappa& kappa);

/// Tolman's δ, cm: a large drop of radius R has the tension σ (1 − 2δ/R), and a bubble σ (1 +
/// 2δ/R).
double tolman_length(const EquationOfState& eos, const Coexistence& phases, double kappa);
double tolman_length(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa);

struct ProfilePoint {
  double position;  ///< cm; zero where the density is halfway, and positive in the liquid
  double density;
};

/// The solution of κ (dρ/dx)²/2 = Δω(ρ), from vapour to liquid.
std::vector<ProfilePoint> interface_profile(const EquationOfState& eos, const Coexistence& phases,
                                            double kappa);
std::vector<ProfilePoint> interface_profile(const EquationOfState& eos, const Coexistence& phases,
                                            const Kappa& kappa);

enum class Phase {
  kGas,  ///< of an equation of state that has no critical point
  kSupercritical,
  kVapour,
  kMetastableVapour,
  kUnstable,
  kMetastableLiquid,
  kLiquid,
};

Phase phase_of(const EquationOfState& eos, double density, double temperature);

/// "vapour", "metastable liquid", ...
const char* phase_name(Phase phase);

}  // namespace binodal

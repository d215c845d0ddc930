// What lies beyond the open sides.
#pragma once

#include <algorithm>
#include <binodal/formula.hpp>
#include <binodal/thermodynamics.hpp>

#include "grid/surfaces.hpp"

namespace binodal {

/// A layer of cells whose state is given, at one time.
struct Reservoir {
  /// What is given on the opening. With kPressure, the flow through it is free.
  enum class Prescribes { kPressure, kVelocity, kMassFlux };

  Prescribes prescribes = Prescribes::kPressure;
  double density = 0;
  double temperature = 0;
  double energy = 0;     ///< per mass
  double impedance = 0;  ///< Z: the pressure gives way by Z times the inflow's speed
  double drive = 0;      ///< a pressure that makes up for what Z takes from a wave that is sent in
  Vector3 velocity = {};
  double mass_flux = 0;       ///< along the axis
  double conducted_flux = 0;  ///< 2λ/(c_p Δx): the mass flux at which a cell's Péclet number is 2
  double viscous_flux = 0;    ///< η/Δx: that at which its Reynolds number is 1
  Range own_phase = {};       ///< any other density is beyond the other phase's spinodal
  double spinodal_density =
      0;  ///< where its phase ends, if there are two and the flow is prescribed

  [[nodiscard]] bool prescribes_flow() const { return prescribes != Prescribes::kPressure; }

  /// The density beyond a fluid cell of the density `inside`. A prescribed flow takes the pressure
  /// that it finds there, and so that density. Where its phase has no such density, an inflow
  /// goes back to the reservoir's.
  [[nodiscard]] double density_beyond(double inside, int side) const {
    if (!prescribes_flow()) return density;
    const bool enters = inward(side) * (velocity[axis_of(side)] + mass_flux) > 0;
    if (!enters || (inside > spinodal_density) == (density > spinodal_density)) return inside;
    return std::clamp(2 * spinodal_density - inside, std::min(density, spinodal_density),
                      std::max(density, spinodal_density));
  }
};
using Reservoirs = std::array<Reservoir, kSides>;

/// The layer of fluid cells on a side.
struct SideState {
  double density;  ///< the mean, as is the temperature
  double temperature;
  double density_min;
  double density_max;
};
using SideStates = std::array<SideState, kSides>;

/// Those of the open sides. Collective.
SideStates side_states(const Grid& grid, const double* density, const double* temperature);

/// A reservoir's settings, and the state that follows from them and the values of its formulas.
class ReservoirRule {
 public:
  enum Quantity { kOfPressure, kOfTemperature, kOfSpeed, kQuantities };
  using Values = std::array<double, kQuantities>;  ///< only those that have a formula count

  /// What the settings leave open is taken from the `initial` state beside the opening. Refuses a
  /// state that is unstable.
  ReservoirRule(const ModuleContext& context, int side, const SideState& initial);

  /// As it is without its formulas.
  [[nodiscard]] const Reservoir& undisturbed() const { return undisturbed_; }
  [[nodiscard]] const std::optional<Formula>& formula(int quantity) const {
    return formulas_[quantity];
  }
  [[nodiscard]] bool has_formula() const { return !formula_settings_.empty(); }
  [[nodiscard]] const std::vector<std::string>& formula_settings() const {
    return formula_settings_;
  }
  /// Of the fluid beside the opening.
  [[nodiscard]] double initial_pressure() const { return initial_pressure_; }
  [[nodiscard]] Values values_at(double time) const;

  /// The undisturbed state, if the values are impossible.
  [[nodiscard]] Reservoir with(const Values& values) const;
  /// Throws InputError if they are.
  void refuse_impossible(const Values& values, double time) const;

 private:
  class Reader;

  [[nodiscard]] double temperature_with(const Values& values) const;
  [[nodiscard]] double pressure_with(const Values& values) const;
  [[nodiscard]] std::optional<double> density_with(const Values& values) const;
  /// Sets all that follows from the density and the temperature.
  void complete(Reservoir& reservoir) const;

  const Fluid& fluid_;
  int side_;
  double spacing_;
  double initial_pressure_;
  Reservoir undisturbed_;
  std::array<std::optional<Formula>, kQuantities> formulas_;
  std::vector<std::string> formula_settings_;
  Branch branch_ = Branch::kVapour;
  bool keeps_density_ = false;  ///< and not its pressure, as its temperature changes
  bool is_matched_ = false;
};
using ReservoirRules = std::array<std::optional<ReservoirRule>, kSides>;

/// "no stable or metastable liquid, ..., has 1e+06 dyn/cm^2 at 145 K. Its spinodal is at ..."
std::string no_state_text(const EquationOfState& eos, int side, Branch branch, double pressure,
                          double temperature);

/// Of flows through a side that the user is unlikely to expect.
void warn_of_flows(const ModuleContext& context, const ReservoirRules& rules, int side);

}  // namespace binodal

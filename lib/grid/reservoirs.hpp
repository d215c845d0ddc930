// What lies beyond the open sides.
#pragma once

#include <binodal/context.hpp>

#include "grid/surfaces.hpp"

namespace binodal {

/// A layer of cells whose state is held.
struct Reservoir {
  double density = 0;
  double temperature = 0;
  double energy = 0;     ///< per mass
  double impedance = 0;  ///< Z: the pressure gives way by Z times the inflow's speed
  bool feeds = false;    ///< whether the velocity across the opening is held
  Vector3 velocity = {};
  double conducted_flux = 0;  ///< 2λ/(c_p Δx): the mass flux at which a cell's Péclet number is 2
  Range own_phase = {};       ///< any other density is beyond the other phase's spinodal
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

/// What the settings leave open is taken from the `initial` state beside each opening. Refuses a
/// state that is unstable.
Reservoirs read_reservoirs(const ModuleContext& context, const SideStates& initial);

}  // namespace binodal

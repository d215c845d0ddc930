// Brings the interfaces of a density field to the grid's own equilibrium, and leaves them in place.
#pragma once

#include <binodal/thermodynamics.hpp>

#include "balance/stencil_solver.hpp"

namespace binodal::balance {

struct Relaxed {
  enum class Outcome {
    kInPlace,
    kSurfaceMoved,    ///< somewhere by more than the interface's width
    kUnstableVapour,  ///< it would have to lie beyond its spinodal
    kUnstableLiquid,
    kUnsettled,
  };

  Outcome outcome;
  Values density;
};

/// `share` goes from 0 in the vapour to 1 in the liquid, and is ½ on the surface. Collective.
Relaxed relax(const Model& model, const Coexistence& phases, const Values& share);

}  // namespace binodal::balance

// The way up to a saddle. Among the states at one distance from the metastable state, the lowest is
// stable against all but growth. Where its free energy is greatest, it is a saddle.
#pragma once

#include "study/barrier/metastable.hpp"
#include "study/barrier/modes.hpp"

namespace binodal::barrier {

struct Climb {
  enum Outcome {
    kSaddle,
    kNoTop,    ///< the free energy rises, or falls, as far as the box lets the nucleus go
    kStrayed,  ///< the nucleus has slid to a surface that it was to keep off
    kNotConverged,
  };

  Outcome outcome;
  State state;
  unsigned fixed_axes = 0;
  double residual = NAN;  ///< as barrier.tolerance measures it, without what holds the nucleus
  double holding = 0;     ///< that force, in the same measure
  Values growth = {};     ///< the way's direction
};

struct ClimbOptions {
  unsigned keep_off = 0;  ///< surfaces
  unsigned fixed_axes = 0;
  int leaves_minimum = 0;  ///< +1 to leave one by growing, −1 by shrinking
};

/// Collective.
Climb climb(Minimiser& minimiser, const Metastable& metastable, State start,
            const ClimbOptions& options);

/// In small steps, to a saddle near a state that has about this unstable `mode`. Collective.
Climb climb_along(Minimiser& minimiser, const Metastable& metastable, const State& start,
                  const Values& mode, unsigned keep_off);

}  // namespace binodal::barrier

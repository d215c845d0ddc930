// The wall time of a step on this machine.
#pragma once

#include "run/console.hpp"
#include "run/lookout.hpp"

namespace binodal {

/// Takes a few steps, which are then thrown away. Collective.
double time_a_step(Solver& solver, const Lookout& lookout, MPI_Comm comm, Console& console);

}  // namespace binodal

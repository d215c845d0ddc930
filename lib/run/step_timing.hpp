// The wall time of a step on this machine.
#pragma once

#include "run/console.hpp"
#include "run/setup.hpp"

namespace binodal {

/// Takes a few steps, which are then thrown away. Collective.
double time_a_step(Setup& setup, Console& console);

}  // namespace binodal

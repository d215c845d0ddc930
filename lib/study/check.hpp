// `binodal check`: what a launch would meet, and what it would cost.
#pragma once

#include <mpi.h>

#include <binodal/settings.hpp>

namespace binodal {

/// Prints the report and then the settings, warns, and throws what the launch would throw. A
/// terminal gets the settings only with `settings_wanted`. Writes no file. Collective.
void check_case(Settings settings, bool settings_wanted, MPI_Comm world);

}  // namespace binodal

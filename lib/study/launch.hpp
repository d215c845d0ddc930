// What the commands `run`, `resume` and `check` do with their settings. All are collective.
#pragma once

#include <mpi.h>

#include <binodal/settings.hpp>

namespace binodal {

/// Starts or resumes the run or the ensemble in output.directory, and takes it as far as it goes.
void launch(const Settings& settings, bool resumes, MPI_Comm world);

/// Prints what a launch would meet, and throws what it would throw. Writes no file.
void rehearse(Settings settings, MPI_Comm world);

}  // namespace binodal

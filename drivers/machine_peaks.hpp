// What one core can do at best, for judging the solver's speed.
#pragma once

#include <mpi.h>

namespace binodal {

/// All ranks measure at once, and the first prints its rates.
void print_machine_peaks(MPI_Comm comm);

}  // namespace binodal

// Many seeds in one launch, each on a part of the ranks.
#pragma once

#include <binodal/context.hpp>

namespace binodal {

/// Starts or resumes an ensemble, and writes its statistics. A member that becomes unphysical stops
/// no other: its error is thrown at the end. Collective.
void run_ensemble(Settings settings, bool resumes, MPI_Comm world);

}  // namespace binodal

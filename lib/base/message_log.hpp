// Adds a message to the counts of -log_view. PETSc's macros around MPI's functions would do that,
// but they lose the code of an error, so the build turns them off.
#pragma once

#include <cstddef>

namespace binodal {

void log_sent(std::size_t bytes);
void log_received(std::size_t bytes);

}  // namespace binodal

// What mpiexec or srun tells its processes through their environment.
#pragma once

namespace binodal {

bool has_launcher();

/// Throws an InputError if the launcher has started more tasks than MPI has joined. Each would take
/// itself for the whole job, and one would run it alone. It does not communicate.
void refuse_unconnected_tasks();

}  // namespace binodal

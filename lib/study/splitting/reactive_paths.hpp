// A few whole paths to the event, run again and written out.
#pragma once

#include "base/warnings.hpp"
#include "study/splitting/population.hpp"

namespace binodal::splitting {

/// Writes rate.keep of them, of different ancestors where it can, to `root`/paths. Returns what a
/// run would have warned of on the way, on rank 0. Collective.
Warnings write_reactive_paths(const Population& population, Propagator& propagator, Stages& stages,
                              const std::filesystem::path& root, MPI_Comm world);

}  // namespace binodal::splitting

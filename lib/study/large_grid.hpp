// `binodal check` of a grid that this build or this machine cannot hold, as when a job for a
// cluster is sized on a laptop.
#pragma once

#include "grid/grid_settings.hpp"
#include "study/dry_run.hpp"

namespace binodal {

/// Throws GridTooLarge if the conserved fields alone exceed `memory` bytes a rank. It allocates
/// nothing, whereas a Setup first finds its solids. Collective.
void refuse_fields_beyond(const Settings& settings, MPI_Comm comm, double memory);

/// The report, scaled from a small grid, with `refusal` as its warning. That stays an error if the
/// case cannot be set up on a small grid, as with an input file. Collective.
CheckReport scaled_report(const Settings& settings, const GridTooLarge& refusal, MPI_Comm comm,
                          double memory);

}  // namespace binodal

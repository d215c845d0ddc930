// The ranks beside this one.
#pragma once

#include <binodal/grid.hpp>

namespace binodal {

/// [axis][side]; MPI_PROC_NULL where the box ends.
using Neighbours = std::array<std::array<int, 2>, 3>;

/// Collective.
Neighbours neighbours_of(const Grid& grid);

}  // namespace binodal

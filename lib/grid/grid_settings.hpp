// The grid that the settings describe.
#pragma once

#include <binodal/error.hpp>
#include <binodal/grid.hpp>
#include <binodal/settings.hpp>

namespace binodal {

/// The grid is beyond this build's indices or this machine's memory. All ranks throw it together.
class GridTooLarge : public InputError {
 public:
  using InputError::InputError;
};

/// Refuses grid.cells with that error.
[[noreturn]] void refuse_grid_size(const Settings& settings, const std::string& reason);

/// Does that if PETSc cannot index so many fields.
void check_state_size(const Settings& settings, std::span<const Count> cells, int fields);

/// Everything but Grid::local, which a Decomposition gives.
Grid read_grid(Settings& settings, MPI_Comm comm);

/// The cell counts, x first, for messages.
std::string cells_text(const Grid& grid, const std::string& separator);

/// PETSc's -da_NAME_x, -da_NAME_y or -da_NAME_z, if it was given.
std::optional<Index> dmda_option(const std::string& name, int axis, int dimension);

}  // namespace binodal

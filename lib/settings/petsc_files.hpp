// The files that PETSc's options name. It opens many only when the run is over, and most on one
// rank, whose failure the others would not hear of.
#pragma once

#include <mpi.h>

#include <filesystem>
#include <string>
#include <vector>

#include "settings/arguments.hpp"

namespace binodal {

/// Throws an InputError if PETSc could not read or write a file that it opens as it starts.
void check_starting_files(const std::vector<Option>& options);

/// Throws an InputError if an option in PETSc's database names an output that cannot be written.
/// The run has yet to make `run_directory`, which may be empty. Collective.
void check_petsc_outputs(const std::filesystem::path& run_directory, MPI_Comm comm);

/// Takes out the options whose files PetscFinalize could not write, and returns why. Collective.
std::vector<std::string> drop_unwritable_final_outputs(MPI_Comm comm);

bool names_options_file(const Option& option);

}  // namespace binodal

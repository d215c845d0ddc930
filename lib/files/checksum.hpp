// A checksum of a whole file, kept in a last line that HDF5's readers never see. It covers the
// metadata too, so it can be tested before a library reads the file. The ranks share the reading.
#pragma once

#include <mpi.h>

#include <filesystem>

namespace binodal {

void append_checksum(const std::filesystem::path& path, MPI_Comm comm);
bool checksum_holds(const std::filesystem::path& path, MPI_Comm comm);

}  // namespace binodal

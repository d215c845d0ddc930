// What the machine has to offer a run.
#pragma once

#include <mpi.h>

#include <filesystem>

namespace binodal {

/// The bytes that this rank may still take: its part of what its node and its control group have
/// free, within its own limits. Collective.
double memory_available(MPI_Comm comm);

/// The bytes free where `path` is or would be; infinite if unknown.
double disk_available(const std::filesystem::path& path);

}  // namespace binodal

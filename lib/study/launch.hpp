// What the commands do with a case's settings. All are collective.
#pragma once

#include <mpi.h>

#include <binodal/settings.hpp>

namespace binodal {

/// Starts or resumes the study in output.directory, and takes it as far as it goes.
void launch(const Settings& settings, bool resumes, MPI_Comm world);
/// Starts the study of `command`: run, barrier or rate.
void launch_case(Settings settings, const std::filesystem::path& case_file,
                 const std::string& command, MPI_Comm world);

/// Gives output.directory its default, which follows from the case's name and study.command.
void name_directory(const std::filesystem::path& case_file, Settings& settings);

}  // namespace binodal

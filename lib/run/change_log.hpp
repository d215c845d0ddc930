// Telling of what has changed on resume, on the screen and in changes.csv. Every call is
// collective.
#pragma once

#include <binodal/clock.hpp>

#include "run/console.hpp"
#include "settings/changes.hpp"

namespace binodal {

/// For a run that goes on from `clock`. Of the settings of [initial], only `model_inputs` matter.
void log_changes(const std::vector<SettingChange>& changes,
                 const std::set<std::string>& model_inputs, const Clock& clock,
                 const std::filesystem::path& directory, Console& console, MPI_Comm comm);

/// For an ensemble as a whole, whose members may be at any step or yet to begin.
void log_ensemble_changes(const std::vector<SettingChange>& changes,
                          const std::filesystem::path& directory, Console& console, MPI_Comm comm);
/// Likewise for a sweep.
void log_sweep_changes(const std::vector<SettingChange>& changes,
                       const std::filesystem::path& directory, Console& console, MPI_Comm comm);

}  // namespace binodal

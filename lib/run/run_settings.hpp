// The settings of output, checkpoints and ensembles.
#pragma once

#include <binodal/settings.hpp>

namespace binodal::run_settings {

extern const Setting<std::filesystem::path> kDirectory;
extern const Setting<bool> kOverwrite;
extern const Setting<Count> kSnapshotEvery;
extern const Setting<double> kSnapshotInterval;
extern const Setting<std::vector<std::string>> kSnapshotFields;
extern const Setting<std::string> kSnapshotPrecision;
extern const Setting<double> kProgressInterval;
extern const Setting<Count> kHistoryEvery;
extern const Setting<Count> kCheckpointEvery;
extern const Setting<double> kWallInterval;
extern const Setting<double> kWallBudget;
extern const Setting<bool> kAllowUnstable;
extern const Setting<Count> kMembers;
extern const Setting<Count> kMemberRanks;

/// Without an output.directory, the case NAME.ini writes to runs/NAME and the suffix.
void name_directory_after(const std::filesystem::path& case_file, Settings& settings,
                          const std::string& suffix = {});

/// Whether `step` is a multiple of `every`; never, if that is zero.
inline bool is_multiple(Count step, Count every) { return every > 0 && step % every == 0; }

}  // namespace binodal::run_settings

// The names in the directory of a run, an ensemble or a sweep; docs/files.md describes them.
#pragma once

#include <cstdint>
#include <string>

namespace binodal::layout {

inline constexpr const char* kSettings = "settings.ini";
inline constexpr const char* kStatus = "status.ini";
inline constexpr const char* kFluid = "fluid.json";
inline constexpr const char* kChanges = "changes.csv";
inline constexpr const char* kFields = "fields";
inline constexpr const char* kXdmf = "fields.xdmf";
inline constexpr const char* kCheckpoint = "checkpoint.h5";
inline constexpr const char* kPreviousCheckpoint = "checkpoint.previous.h5";
inline constexpr const char* kDamagedCheckpoint = "checkpoint.damaged.h5";
inline constexpr const char* kNextCheckpoint = ".checkpoint.next.h5";
inline constexpr const char* kLock = ".lock";
inline constexpr const char* kInventory = ".files";  ///< lists the measurements' files
inline constexpr const char* kMembers = "members";
inline constexpr const char* kMemberTable = "members.csv";
inline constexpr const char* kStatistics = "statistics";
inline constexpr const char* kPoints = "points";
inline constexpr const char* kPointTable = "points.csv";
inline constexpr const char* kClaims = ".claims";
inline constexpr const char* kSplitting = "splitting";  ///< what a rate's resume needs
inline constexpr const char* kStates = "states";        ///< in there
inline constexpr const char* kPaths = "paths";

inline std::string padded(std::int64_t number, std::size_t digits) {
  const std::string text = std::to_string(number);
  return std::string(text.size() < digits ? digits - text.size() : 0, '0') + text;
}
inline std::string snapshot(std::int64_t step) { return "step_" + padded(step, 9) + ".h5"; }
inline std::string path(std::int64_t number) { return "path_" + padded(number, 3); }
inline std::string member(std::int64_t seed) { return "seed_" + padded(seed, 6); }
inline std::string point(std::int64_t number) { return "point_" + padded(number, 6); }

}  // namespace binodal::layout

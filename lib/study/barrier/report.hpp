// What a search says and writes; docs/files.md describes the files.
#pragma once

#include "files/directory.hpp"
#include "study/barrier/search.hpp"

namespace binodal::barrier {

inline constexpr const char* kSummaryFile = "barrier.json";
inline constexpr const char* kMetastableFile = "metastable.h5";
inline constexpr const char* kSaddleFile = "saddle.h5";
inline constexpr const char* kPathTable = "path.csv";
inline constexpr const char* kPathFields = "path.h5";

/// "12.34 k_BT"
std::string thermal_text(const Conditions& conditions, double erg);
std::string position_text(const Grid& grid, const Vector3& position);
std::string attempt_text(const Conditions& conditions, const Attempt& attempt);
std::string metastable_text(const Findings& found);
/// The last lines, for findings with a path.
std::string barrier_text(const Findings& found);

/// For status.ini. What has not been found is NaN.
std::map<std::string, double> results_of(const Conditions& conditions, const Findings& found);

/// Collective.
void write_findings(const RunDirectory& directory, const Conditions& conditions,
                    const Findings& found);

}  // namespace binodal::barrier

// What a search writes; docs/files.md describes it.
#pragma once

#include "files/directory.hpp"
#include "study/barrier/search.hpp"

namespace binodal::barrier {

inline constexpr const char* kSummaryFile = "barrier.json";
inline constexpr const char* kMetastableFile = "metastable.h5";
inline constexpr const char* kSaddleFile = "saddle.h5";
inline constexpr const char* kPathTable = "path.csv";
inline constexpr const char* kPathFields = "path.h5";

/// Collective.
void write_findings(const RunDirectory& directory, const Conditions& conditions,
                    const Findings& found);

}  // namespace binodal::barrier

// The mean and the spread of a time series that several runs have written.
#pragma once

#include <filesystem>
#include <vector>

namespace binodal {

struct SeriesFile {
  std::filesystem::path path;
  bool finished;  ///< whether its run has reached the end, with no event or interruption before it
};

/// Averages at equal times: step by step if the runs share a fixed step, and else by interpolation.
/// Writes nothing if a step has several rows in one file. It does not communicate.
void average_series(const std::vector<SeriesFile>& files, bool fixed_step,
                    const std::filesystem::path& result);

}  // namespace binodal

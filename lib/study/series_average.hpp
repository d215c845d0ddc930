// The mean and the spread of a time series that several runs have written.
//
// With a fixed step, rows are averaged at the steps where every run that is still going has one.
// Otherwise the times are those of the finished run whose rows end first, or if none has finished,
// of the one that got furthest. The others are interpolated linearly, or give their nearer row
// beside a NaN, and `step` is the mean step. A run that stops early counts until it does.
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

// One case at many values of its settings, in one launch. Every call is collective.
//
// On resume, new values of a swept setting are added to its list; with zip, every list must be
// given. If the setting was not swept, the earlier points stay as those with the case's value,
// unless an earlier resume has changed that part of the physics. A point that has begun keeps its
// number and its files, and new ones take the free numbers.
#pragma once

#include "study/point.hpp"

namespace binodal {

/// Whether a launch with these settings is a sweep, or resumes one.
bool is_sweep(const Settings& settings, bool resumes, MPI_Comm world);

/// Starts or resumes a sweep, and writes its table. A point that fails stops no other: its error is
/// thrown at the end.
void run_sweep(Settings settings, bool resumes, MPI_Comm world);

struct CheckedSweep {
  std::vector<Point> points;
  std::vector<std::string> warnings;  ///< on the first rank
  std::vector<double> cell_steps;     ///< of each point, as in DryRun
};

/// Refuses what run_sweep() would at its start, but only warns of a grid that is too large. It
/// writes no file.
CheckedSweep check_sweep(Settings settings, MPI_Comm world);

}  // namespace binodal

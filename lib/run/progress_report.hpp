// Progress for another program to read, such as the Python package. With BINODAL_PROGRESS in the
// environment, each team's first rank prints lines "binodal: progress: JOB JOBS FRACTION".
// Nothing here communicates.
#pragma once

#include <mpi.h>

#include <cstdint>

namespace binodal {

/// While it exists, fractions are those of this job of a study. One inside another has no say.
class ReportedJob {
 public:
  ReportedJob(std::int64_t number, std::int64_t count);
  ~ReportedJob();
  ReportedJob(const ReportedJob&) = delete;
  ReportedJob& operator=(const ReportedJob&) = delete;
};

/// Tells how much of the present job is done: a few times a second, and always at 1.
void report_progress(double fraction, MPI_Comm team);

}  // namespace binodal

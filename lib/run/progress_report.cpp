#include "run/progress_report.hpp"

#include <cstdlib>

#include "base/text.hpp"
#include "run/console.hpp"
#include "run/stop_signals.hpp"

namespace binodal {
namespace {

constexpr double kPeriod = 0.2;  // s

int depth = 0;
std::string job = "0 1";
double next_line = 0;

}  // namespace

ReportedJob::ReportedJob(std::int64_t number, std::int64_t count) {
  if (depth++ == 0) job = std::to_string(number) + ' ' + std::to_string(count);
}

ReportedJob::~ReportedJob() { --depth; }

void report_progress(double fraction, MPI_Comm team) {
  static const bool kIsWanted = std::getenv("BINODAL_PROGRESS") != nullptr;
  if (!kIsWanted || depth > 1 || (fraction < 1 && wall_time() < next_line)) return;
  next_line = wall_time() + kPeriod;
  Console(team, "binodal: progress: ").say(job + ' ' + rounded(fraction));
}

}  // namespace binodal

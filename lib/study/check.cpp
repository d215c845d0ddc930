#include "study/check.hpp"

#include <algorithm>
#include <numeric>

#include "base/launcher.hpp"
#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "run/machine.hpp"
#include "run/run_settings.hpp"
#include "study/large_grid.hpp"
#include "study/sweep.hpp"
#include "study/task.hpp"

namespace binodal {
namespace {

CheckReport report_on_task(const Settings& settings, MPI_Comm comm, double memory) {
  const std::unique_ptr<Task> task = task_of(settings);
  if (settings[kCommand] == "barrier") return task->check(settings, comm, memory);  // has no steps
  try {
    refuse_fields_beyond(settings, comm, memory);
    return task->check(settings, comm, memory);
  } catch (const GridTooLarge& error) {
    return scaled_report(settings, error, comm, memory);
  }
}

/// The teams share the work, but no job is shared.
std::string total_time_row(const CheckedSweep& sweep, double cell_step_seconds, Count teams,
                           int ranks) {
  const double all = std::reduce(sweep.cell_steps.begin(), sweep.cell_steps.end());
  if (std::isnan(all)) return "";
  if (std::isinf(all)) return report_row("Estimated total time", "open-ended");
  double of_a_team = all / static_cast<double>(teams);
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    of_a_team =
        std::max(of_a_team, sweep.cell_steps[i] / static_cast<double>(sweep.points[i].jobs()));
  }
  return report_row("Estimated total time", duration_text(of_a_team * cell_step_seconds) + " for " +
                                                rounded(all, 3) + " cell-steps at " +
                                                std::to_string(sweep.points.size()) +
                                                " points, on " + ranks_text(ranks));
}

/// It reports on the first and the last point, between which the others tend to lie.
CheckReport report_on_sweep(const Settings& settings, MPI_Comm world, double memory) {
  const CheckedSweep sweep = check_sweep(settings, world);
  CheckReport report;
  report.warnings = sweep.warnings;
  report.settings = settings.to_text();
  Count jobs = 0;
  for (const Point& point : sweep.points) {
    report.text += point.title() + '\n';
    jobs += point.jobs();
  }
  const Count least_ranks = settings[run_settings::kMemberRanks];
  const Communicator team = team_for(jobs, least_ranks, world);
  // The mean of the two speeds, weighted by their work.
  double seconds = 0;
  double cell_steps = 0;
  for (const Point* point : std::set{&sweep.points.front(), &sweep.points.back()}) {
    report.text += "\nAt " + point->title() + (point->jobs() > 1 ? ", for each member:\n" : ":\n");
    by_teams(world, team, [&] {
      const CheckReport own = report_on_task(point->job(0).settings, team, memory);
      report.text += own.text;
      seconds += own.cell_step_seconds * own.cell_steps;
      cell_steps += own.cell_steps;
    });
  }
  const std::string total =
      total_time_row(sweep, cell_steps > 0 ? seconds / cell_steps : 0,
                     count_of_teams(jobs, least_ranks, world), size_of(world));
  if (!total.empty()) report.text += '\n' + total;
  return report;
}

}  // namespace

void check_case(Settings settings, bool settings_wanted, MPI_Comm world) {
  collectively(world, refuse_unconnected_tasks);
  const std::filesystem::path root = settings[run_settings::kDirectory];
  const RunDirectory::Use use = use_of_directory(settings, false);
  RunDirectory::check(root, RunDirectory::Use::kResume, world);
  const double memory = memory_available(world);
  const CheckReport report = is_sweep(settings, false, world)
                                 ? report_on_sweep(settings, world, memory)
                                 : report_on_task(settings, world, memory);

  // Scripts read the settings from a pipe. On a terminal they would push the report out of sight.
  Console console(world);
  console.say(report.text);
  console.say(settings_wanted || !console.is_terminal()
                  ? report.settings
                  : "Add --settings for the value of every setting.");
  if (!report.refusal.empty()) throw InputError(report.refusal);
  for (const std::string& warning : report.warnings) console.warn(warning);
  try {
    RunDirectory::check(root, use, world);
  } catch (const InputError& error) {
    console.warn(error.what());  // no fault of the case
  }
}

}  // namespace binodal

#include "study/launch.hpp"

#include "base/launcher.hpp"
#include "base/roll_call.hpp"
#include "run/assessment.hpp"
#include "run/machine.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"
#include "run/step_timing.hpp"
#include "study/dispatcher.hpp"
#include "study/ensemble.hpp"
#include "study/splitting/outlook.hpp"
#include "study/sweep.hpp"
#include "study/task.hpp"

namespace binodal {
namespace {

/// Tries every point, and reports on the first and the last, between which the others tend to lie.
void rehearse_sweep(const Settings& settings, double memory, Console& console, MPI_Comm world) {
  const std::vector<Point> points = try_sweep(settings, world);
  console.say(settings.to_text());
  Count jobs = 0;
  for (const Point& point : points) {
    console.say(point.title());
    jobs += point.jobs();
  }
  const Communicator team = team_for(jobs, settings[run_settings::kMemberRanks], world);
  for (const Point* point : std::set{&points.front(), &points.back()}) {
    const Settings own = point->job(0).settings;
    console.say("\nAt " + point->title() + (point->jobs() > 1 ? ", for each member:" : ":"));
    by_teams(world, team, [&] {
      if (own[kCommand] != "run") return console.say(task_of(own)->outlook(own, team, memory));
      Setup setup(own, team, memory);
      setup.start();
      const Assessment assessment(setup);
      const Lookout lookout(setup.model, setup.solver);
      console.say(assessment.report(time_a_step(setup.solver, lookout, team, console)));
    });
  }
}

void rehearse_case(const Settings& settings, double memory, Console& console, MPI_Comm world) {
  const Communicator team =
      team_for(settings[run_settings::kMembers], settings[run_settings::kMemberRanks], world);
  by_teams(world, team, [&] {
    Setup setup(settings, team, memory);
    setup.start();
    const Assessment assessment(setup);
    Lookout lookout(setup.model, setup.solver);
    const std::vector<std::string> foreseen = lookout.start();
    const std::optional<splitting::Plan> rate = splitting::possible_plan(setup);
    console.say(setup.settings.to_text());
    const double step_seconds = time_a_step(setup.solver, lookout, team, console);
    console.say(assessment.report(step_seconds));
    if (rate) console.say(splitting::outlook(setup, *rate, step_seconds));
    assessment.refuse_unstable_step();
    setup.refuse_endless();
    for (const std::string& warning : assessment.warnings()) console.warn(warning);
    for (const std::string& warning : foreseen) console.warn(warning);
  });
}

void rehearse_task(const Settings& settings, double memory, Console& console, MPI_Comm world) {
  const std::unique_ptr<Task> task = task_of(settings);
  const std::vector<std::string> warnings = task->try_out(settings, world, memory);
  console.say(task->outlook(settings, world, memory));
  for (const std::string& warning : warnings) console.warn(warning);
}

}  // namespace

void launch(const Settings& settings, bool resumes, MPI_Comm world) {
  collectively(world, refuse_unconnected_tasks);
  const SignalGuard guard;  // a signal during the set-up stops the run at its first checkpoint
  if (is_sweep(settings, resumes, world)) {
    run_sweep(settings, resumes, world);
  } else if (settings[run_settings::kMembers] > 0 && settings[kCommand] == "run") {
    run_ensemble(settings, resumes, world);
  } else {
    task_of(settings)->perform(settings, world, {.resumes = resumes});
  }
}

void launch_case(Settings settings, const std::filesystem::path& case_file,
                 const std::string& command, MPI_Comm world) {
  settings.assign(kCommand.name(), command == "run" ? "default" : command);
  run_settings::name_directory_after(case_file, settings, command == "run" ? "" : "-" + command);
  launch(settings, false, world);
}

void rehearse(Settings settings, MPI_Comm world) {
  collectively(world, refuse_unconnected_tasks);
  Console console(world);
  const std::filesystem::path root = settings[run_settings::kDirectory];
  const RunDirectory::Use use = use_of_directory(settings, false);
  RunDirectory::check(root, RunDirectory::Use::kResume, world);
  const double memory = memory_available(world);
  if (is_sweep(settings, false, world)) {
    rehearse_sweep(settings, memory, console, world);
  } else if (settings[kCommand] != "run") {
    rehearse_task(settings, memory, console, world);
  } else {
    rehearse_case(settings, memory, console, world);
  }
  try {
    RunDirectory::check(root, use, world);
  } catch (const InputError& error) {
    console.warn(error.what());  // no fault of the case
  }
}

}  // namespace binodal

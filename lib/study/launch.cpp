#include "study/launch.hpp"

#include "base/launcher.hpp"
#include "run/run_settings.hpp"
#include "study/ensemble.hpp"
#include "study/sweep.hpp"
#include "study/task.hpp"

namespace binodal {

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

void name_directory(const std::filesystem::path& case_file, Settings& settings) {
  const std::string command = settings[kCommand];
  run_settings::name_directory_after(case_file, settings, command == "run" ? "" : "-" + command);
}

void launch_case(Settings settings, const std::filesystem::path& case_file,
                 const std::string& command, MPI_Comm world) {
  settings.assign(kCommand.name(), command == "run" ? "default" : command);
  name_directory(case_file, settings);
  launch(settings, false, world);
}

}  // namespace binodal

// binodal check CASE
#include "command.hpp"
#include "run/run_settings.hpp"
#include "study/launch.hpp"
#include "study/task.hpp"

namespace binodal {
namespace {

void check(const Invocation& invocation) {
  Settings settings = invocation.settings_from_file(invocation.operand());
  const std::string command = settings[kCommand];
  run_settings::name_directory_after(invocation.operand(), settings,
                                     command == "run" ? "" : "-" + command);
  rehearse(settings, MPI_COMM_WORLD);
}

const CommandRegistration kCheck(
    {.name = "check",
     .operand = "CASE",
     .summary = "Report a case's settings, phase, step limit, resolution and cost, without running",
     .help = "It refuses and warns as `binodal run` does, and writes no file. The run time is "
             "estimated for this machine and rank count, without measurements and output.",
     .flags = {{.name = "overwrite",
                .help = "As for `binodal run`; nothing is removed.",
                .setting = "output.overwrite"}},
     .run = check});

}  // namespace
}  // namespace binodal

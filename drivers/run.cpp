// binodal run CASE
#include "command.hpp"
#include "run/run_settings.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

void run(const Invocation& invocation) {
  Settings settings = invocation.settings_from_file(invocation.operand());
  run_settings::name_directory_after(invocation.operand(), settings);
  launch(settings, false, MPI_COMM_WORLD);
}

const CommandRegistration kRun(
    {.name = "run",
     .operand = "CASE",
     .summary = "Run the simulation, or the ensemble, that a case file describes",
     .help = "It writes to output.directory. SIGTERM, SIGINT and SIGUSR1 stop it at a checkpoint, "
             "from which `binodal resume` continues.",
     .flags = {{.name = "overwrite",
                .help = "Replace an earlier run in the directory.",
                .setting = "output.overwrite"}},
     .run = run});

}  // namespace
}  // namespace binodal

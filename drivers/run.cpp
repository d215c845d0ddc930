// binodal run CASE
#include "command.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

void run(const Invocation& invocation) {
  const std::string& file = invocation.operand();
  launch_case(invocation.settings_from_file(file), file, "run", MPI_COMM_WORLD);
}

const CommandRegistration kRun(
    {.name = "run",
     .operand = "CASE",
     .summary = "Run the simulation, ensemble or sweep that a case file describes",
     .help = "It writes to output.directory. SIGTERM, SIGINT and SIGUSR1 stop it at a checkpoint, "
             "from which `binodal resume` continues.",
     .flags = {overwrite_flag()},
     .run = run});

}  // namespace
}  // namespace binodal

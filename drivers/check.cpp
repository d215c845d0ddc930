// binodal check CASE
#include "study/check.hpp"

#include "command.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

void check(const Invocation& invocation) {
  Settings settings = invocation.settings_from_file(invocation.operand());
  name_directory(invocation.operand(), settings);
  check_case(settings, invocation.has("settings"), MPI_COMM_WORLD);
}

const CommandRegistration kCheck(
    {.name = "check",
     .operand = "CASE",
     .summary = "Report a case's phase, step limit, resolution and cost, without running",
     .help = "It refuses and warns as `binodal run` does, and writes no file. The run time is "
             "estimated for this machine and rank count, without measurements and output. "
             "The report is followed by the value of every setting, except on a terminal.",
     .flags = {{.name = "overwrite",
                .help = "As for `binodal run`; nothing is removed.",
                .setting = "output.overwrite"},
               {.name = "settings", .help = "List the settings on a terminal too."}},
     .run = check});

}  // namespace
}  // namespace binodal

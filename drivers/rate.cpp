// binodal rate CASE
#include "command.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

void rate(const Invocation& invocation) {
  const std::string& file = invocation.operand();
  launch_case(invocation.settings_from_file(file), file, "rate", MPI_COMM_WORLD);
}

const CommandRegistration kRate(
    {.name = "rate",
     .operand = "CASE",
     .summary =
         "Find the rate of a case's event by splitting, where an ensemble would never see it",
     .help =
         "It takes an ensemble's case, with the same event, and writes rate.csv, levels.csv and "
         "a few reactive paths to output.directory. After a signal or a kill, `binodal resume` "
         "continues.",
     .flags = {overwrite_flag()},
     .run = rate});

}  // namespace
}  // namespace binodal

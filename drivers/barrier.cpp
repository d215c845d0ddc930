// binodal barrier CASE
#include "command.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

void find_barrier(const Invocation& invocation) {
  const std::string& file = invocation.operand();
  launch_case(invocation.settings_from_file(file), file, "barrier", MPI_COMM_WORLD);
}

const CommandRegistration kBarrier(
    {.name = "barrier",
     .operand = "CASE",
     .summary = "Find the critical nucleus in a case's box, its barrier and the path over it",
     .help = "It finds the lowest saddle of the staggered scheme's free energy, with the case's "
             "walls, solids and reservoirs, and writes barrier.json, saddle.h5 and path.csv to "
             "output.directory. Its own settings are in [barrier].",
     .flags = {overwrite_flag()},
     .run = find_barrier});

}  // namespace
}  // namespace binodal

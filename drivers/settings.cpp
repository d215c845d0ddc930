// binodal settings: the reference tables of the manual.
#include <mpi.h>

#include <binodal/error.hpp>
#include <cstdio>

#include "base/communicator.hpp"
#include "command.hpp"
#include "settings/reference.hpp"

namespace binodal {
namespace {

void print_tables(const Invocation& invocation) {
  static_cast<void>(invocation.settings_from_text());  // loads the plug-ins
  const int rank = rank_in(MPI_COMM_WORLD);
  if (rank == 0) std::fputs(settings_tables().c_str(), stdout);
}

const CommandRegistration kSettings({.name = "settings",
                                     .summary = "List every setting and module as Markdown tables",
                                     .run = print_tables});

}  // namespace
}  // namespace binodal

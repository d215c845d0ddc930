// binodal settings: the reference tables of the manual, or a case as the program reads it.
#include <mpi.h>

#include <binodal/error.hpp>
#include <cstdio>

#include "base/communicator.hpp"
#include "command.hpp"
#include "settings/reference.hpp"

namespace binodal {
namespace {

void print_settings(const Invocation& invocation) {
  const std::string& file = invocation.operand();
  const Settings settings =  // loads the plug-ins
      file.empty() ? invocation.settings_from_text() : invocation.settings_from_file(file);
  const std::string text = file.empty() ? settings_tables() : settings.to_text();
  if (rank_in(MPI_COMM_WORLD) == 0) std::fputs(text.c_str(), stdout);
}

const CommandRegistration kSettings(
    {.name = "settings",
     .operand = "[CASE]",
     .summary = "List every setting and module as Markdown tables, or the values in a case",
     .help = "A case is printed in CGS, with the defaults and the options given here. Nothing is "
             "computed from it.",
     .run = print_settings});

}  // namespace
}  // namespace binodal

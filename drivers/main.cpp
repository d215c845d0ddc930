// Finds the command, starts MPI and PETSc for it, and turns its error into an exit status.
#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/session.hpp>
#include <binodal/version.hpp>
#include <cstdio>
#include <cstdlib>

#include "base/text.hpp"
#include "command.hpp"
#include "help.hpp"
#include "settings/petsc_options.hpp"

namespace binodal {
namespace {

/// As far as the launcher's environment tells, which is quicker than starting MPI.
bool is_first_process() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (const char* rank = std::getenv(name)) return std::string(rank) == "0";
  }
  return true;
}

int print_once(const std::string& text) {
  if (is_first_process()) std::fputs(text.c_str(), stdout);
  return 0;
}

const Command& command_named(const std::string& name) {
  const auto found = commands().find(name);
  if (found != commands().end()) return found->second;
  std::vector<std::string> names;
  for (const auto& entry : commands()) names.push_back(entry.first);
  const std::string hint = name.ends_with(".ini") ? " Did you mean `binodal run " + name + "`?"
                                                  : suggestion(name, names);
  throw InputError("unknown command " + quoted_text(name) + "." + hint + " The commands are " +
                   joined(names, ", ") + ".");
}

int carry_out(const Command& command, const Invocation& invocation) {
  const Session session(words_of(invocation.options()));
  try {
    command.run(invocation);
    refuse_misspelt_petsc_options();  // for a command that takes no step
    return 0;
  } catch (const std::exception& error) {
    return session.report(error);
  }
}

int dispatch(std::vector<std::string> words) {
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  // The command comes first, as a rule, but may follow options of the form --name=value.
  const auto name = std::find_if(words.begin(), words.end(),
                                 [](const std::string& word) { return !word.starts_with('-'); });
  const Command* command = nullptr;
  if (name != words.end() && (name == words.begin() || commands().contains(*name))) {
    command = &command_named(*name);
    std::rotate(words.begin(), name, words.end());
    words.erase(words.begin());
    if (command->hand_over != nullptr) return is_first_process() ? command->hand_over(words) : 0;
  }

  const Arguments arguments = split_arguments(words);
  for (const Option& option : arguments.options) {
    // After a command, -help and -version are PETSc's.
    const bool is_ours = !option.petsc_style || command == nullptr;
    if (option.name == "h" || (is_ours && option.name == "help")) {
      return print_once(help(command, arguments));
    }
    if (is_ours && option.name == "version") return print_once("binodal " BINODAL_VERSION "\n");
  }
  if (command == nullptr) throw InputError("a command is missing.\n\n" + overview());
  return carry_out(*command, Invocation(*command, arguments));
}

}  // namespace
}  // namespace binodal

int main(int argc, char** argv) {
  try {
    return binodal::dispatch({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    return binodal::Session().report(error);
  }
}

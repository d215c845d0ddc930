#include "help.hpp"

#include <binodal/version.hpp>
#include <filesystem>

#include "settings/editor.hpp"
#include "settings/reference.hpp"
#include "settings/sources.hpp"

namespace binodal {
namespace {

constexpr const char* kSpellings = R"(
A setting has three spellings: `seed = 7` under [noise] in the case file, --noise.seed=7, and
-noise_seed 7 among PETSc's options. The command line beats -options_file and PETSC_OPTIONS, which
beat the case file. Bare numbers are CGS, and others carry their unit: --time.dt="2 ps".
PETSc's own options work too: -ts_monitor, -ts_view, -log_view, -da_processors_x, ...
)";

std::string usage(const Command& command) {
  return command.name + (command.operand.empty() ? "" : " " + command.operand);
}

std::string command_help(const Command& command) {
  std::string text =
      "Usage: binodal " + usage(command) + " [OPTION...]\n\n" + command.summary + "\n";
  if (!command.help.empty())
    text += "\n" + command.help + (command.help.ends_with('\n') ? "" : "\n");
  if (!command.flags.empty()) text += "\nOptions:\n";
  for (const Flag& flag : command.flags) {
    text += help_entry("--" + flag.name + (flag.value.empty() ? "" : "=" + flag.value), flag.help);
  }
  return text;
}

void load_plugins(const Command* command, const Arguments& arguments) {
  std::vector<Source> sources;
  std::error_code error;
  if (command != nullptr && command->operand == "CASE" && !arguments.operands.empty() &&
      std::filesystem::is_regular_file(arguments.operands.front(), error)) {
    const std::filesystem::path file = arguments.operands.front();
    sources.push_back(parse_case_file(read_case_file(file), file, absolute(file).parent_path()));
  }
  sources.push_back(command_line_source(arguments.options));
  SettingsEditor::load_plugins(sources);
}

}  // namespace

std::string overview() {
  std::string text = "Binodal " BINODAL_VERSION
                     ": liquid-vapour flow with thermal noise\n\n"
                     "Usage: [mpiexec -n RANKS] binodal COMMAND [OPTION...]\n\nCommands:\n";
  for (const auto& entry : commands())
    text += help_entry(usage(entry.second), entry.second.summary);
  return text + "\nOptions:\n" +
         help_entry("--help", "Show the commands and settings; after a command, its options.") +
         help_entry("--version", "Show the version.") +
         help_entry("--plugin=FILE.so", "Load modules from outside the tree.") +
         "\nExit status: 0 done, 2 bad input, 3 the solution became unphysical, 1 anything else.\n";
}

std::string help(const Command* command, const Arguments& arguments) {
  load_plugins(command, arguments);
  if (command == nullptr) return overview() + kSpellings + settings_help();
  if (command->operand == "CASE") return command_help(*command) + kSpellings + settings_help();
  return command_help(*command) + "\n`binodal --help` lists the settings.\n";
}

}  // namespace binodal

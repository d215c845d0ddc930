// A command of the `binodal` program is one file that registers itself:
//
//   const CommandRegistration kCheck({.name = "check", .operand = "CASE", .summary = "...",
//                                     .run = [](const Invocation& invocation) { ... }});
#pragma once

#include <binodal/settings.hpp>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "settings/arguments.hpp"

namespace binodal {

class Invocation;

/// An option of one command: `--name` or `--name=VALUE`.
struct Flag {
  std::string name;
  std::string help;
  std::string value = {};    ///< what --help calls its value; empty for a switch
  std::string setting = {};  ///< the setting that it is short for, if any
  std::string unit = {};     ///< of a number that is no setting
  Range range = {};
};

/// Of the commands that start in output.directory.
inline Flag overwrite_flag() {
  return {.name = "overwrite",
          .help = "Replace an earlier run in the directory.",
          .setting = "output.overwrite"};
}

struct Command {
  std::string name;
  /// What --help calls the one argument: "CASE", "[NAME]" if it may be left out, empty for none.
  std::string operand = {};
  std::string summary = {};  ///< one line
  std::string help = {};     ///< what `binodal NAME --help` adds to the summary
  std::vector<Flag> flags = {};
  /// Runs on every rank, with MPI and PETSc started. It reports a failure by throwing.
  void (*run)(const Invocation&) = nullptr;
  /// In place of `run`: takes the arguments as they are, without MPI, and returns the exit status.
  int (*hand_over)(const std::vector<std::string>& arguments) = nullptr;
};

struct CommandRegistration {
  explicit CommandRegistration(Command command);
};

/// By name.
const std::map<std::string, Command>& commands();

/// What the user typed after the command's name.
class Invocation {
 public:
  /// Throws InputError if the arguments do not fit the command.
  Invocation(const Command& command, Arguments arguments);

  /// Empty if it was left out.
  [[nodiscard]] const std::string& operand() const { return operand_; }

  /// Whether a switch is on.
  [[nodiscard]] bool has(const std::string& name) const { return flag<bool>(name).value_or(false); }
  /// The value of a flag, read like a setting of type T.
  template <class T>
  [[nodiscard]] std::optional<T> flag(const std::string& name) const {
    const std::optional<Value> value = flag_value(name, Value(std::in_place_type<T>));
    return value ? std::optional<T>(std::get<T>(*value)) : std::nullopt;
  }

  // Each of these gives its base, changed by PETSc's options and then by the command line, with the
  // plug-ins loaded. They are collective over all ranks.

  /// The base is `text`, in the form of a case file and equal on all ranks. Messages call it
  /// `name`.
  [[nodiscard]] Settings settings_from_text(const std::string& text = {},
                                            const std::string& name = "the settings") const;
  /// The base is a case file, which the first rank reads.
  [[nodiscard]] Settings settings_from_file(const std::filesystem::path& case_file) const;

  /// The options that are not the command's own.
  [[nodiscard]] const std::vector<Option>& options() const { return options_; }

 private:
  [[nodiscard]] std::optional<Value> flag_value(const std::string& name,
                                                const Value& prototype) const;

  const Command* command_;
  std::string operand_;
  std::map<std::string, std::string> flags_;
  std::vector<Option> options_;
};

}  // namespace binodal

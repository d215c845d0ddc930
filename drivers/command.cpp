#include "command.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <utility>

#include "base/text.hpp"
#include "settings/catalogue.hpp"
#include "settings/petsc_options.hpp"
#include "settings/sources.hpp"
#include "settings/values.hpp"

namespace binodal {
namespace {

std::map<std::string, Command>& command_table() {
  static std::map<std::string, Command> table;
  return table;
}

const Flag* find_flag(const Command& command, const std::string& name) {
  const auto found = std::find_if(command.flags.begin(), command.flags.end(),
                                  [&](const Flag& flag) { return flag.name == name; });
  return found == command.flags.end() ? nullptr : &*found;
}

bool is_value_of(const Declared& declared, const std::vector<std::string>& words) {
  try {
    static_cast<void>(parse_value(declared, joined(words, " ")));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// How likely it is that the last word after an option is the command's operand; 0 if it is not.
int likelihood_of_operand(const Command& command, const Option& option) {
  const Flag* flag = option.petsc_style ? nullptr : find_flag(command, option.name);
  const Declared* declared = flag != nullptr ? find_setting(flag->setting) : setting_of(option);
  const bool needs_value = flag != nullptr       ? !flag->value.empty()
                           : declared != nullptr ? !declared->is<bool>()
                                                 : option.name == "options_file";
  if (option.words.size() <= (option.attached || needs_value ? 1 : 0)) return 0;
  const std::string& word = option.words.back();
  if (word.starts_with(':') || word.find_first_not_of("0123456789+-.,eE") == std::string::npos) {
    return 0;  // one of PETSc's viewers, or a number
  }
  if (word.ends_with(".ini")) return 4;
  const bool is_spare = declared != nullptr
                            ? declared->is_path() || !is_value_of(*declared, option.words)
                            : flag != nullptr || option.words.size() > 1;
  if (is_spare) return 3;
  if (command.operand.front() == '[') return 0;
  std::error_code error;
  return std::filesystem::exists(word, error) ? 2 : 1;
}

/// For `binodal run -log_view case.ini`, where PETSc would otherwise write its log over the case.
void recover_operand(const Command& command, Arguments& arguments) {
  Option* best = nullptr;
  int most = 1;
  for (Option& option : arguments.options) {
    const int likelihood = likelihood_of_operand(command, option);
    if (likelihood < most) continue;
    most = likelihood;
    best = &option;
  }
  if (best == nullptr) return;
  arguments.operands.push_back(best->words.back());
  best->words.pop_back();
}

/// Every setting has a dot in its name, so an option without one can be judged before any plug-in.
[[noreturn]] void refuse_option(const Command& command, const Option& option) {
  std::vector<std::string> known = {"--help", "--version", "--plugin"};
  for (const Flag& flag : command.flags) known.push_back("--" + flag.name);
  std::string hint = suggestion(option.spelling(), known);
  const std::vector<std::string> settings = likely_settings(option.name);
  if (hint.empty() && !settings.empty())
    hint = " Did you mean '--" + joined(settings, "' or '--") + "'?";
  if (hint.empty() && is_known_to_petsc(option.name)) hint = " PETSc's options take one dash.";
  throw InputError("`binodal " + command.name + "` has no option " +
                   quoted_text(option.spelling()) + "." + hint);
}

}  // namespace

CommandRegistration::CommandRegistration(Command command) {
  const std::string name = command.name;
  command_table().emplace(name, std::move(command));
}

const std::map<std::string, Command>& commands() { return command_table(); }

Invocation::Invocation(const Command& command, Arguments arguments) : command_(&command) {
  const std::string usage = ". Usage: binodal " + command.name + " " + command.operand +
                            (command.operand.empty() ? "" : " ") + "[OPTION...]";
  const std::size_t most = command.operand.empty() ? 0 : 1;
  if (arguments.operands.size() < most) recover_operand(command, arguments);
  if (arguments.operands.size() > most) {
    throw InputError("unexpected argument " + quoted_text(arguments.operands[most]) + usage);
  }
  if (!arguments.operands.empty()) operand_ = arguments.operands.front();
  if (operand_.empty() && most == 1 && command.operand.front() != '[') {
    throw InputError(command.operand + " is missing" + usage);
  }

  for (Option& option : arguments.options) {
    const Flag* flag = option.petsc_style ? nullptr : find_flag(command, option.name);
    if (flag == nullptr) {
      const bool may_be_setting =
          option.name.find('.') != std::string::npos || setting_of(option) != nullptr;
      if (!option.petsc_style && !may_be_setting) refuse_option(command, option);
      options_.push_back(std::move(option));
      continue;
    }
    const bool is_bare_switch = flag->value.empty() && option.words.empty();
    if (!flags_.emplace(flag->name, is_bare_switch ? "true" : joined(option.words, " ")).second) {
      throw InputError(option.spelling() + " is given twice");
    }
    if (!flag->setting.empty())
      options_.push_back({flag->setting, {flags_[flag->name]}, false, true});
  }
}

Settings Invocation::settings_from_text(const std::string& text, const std::string& name) const {
  return gather_settings(text, name, std::filesystem::current_path(), options_);
}

Settings Invocation::settings_from_file(const std::filesystem::path& case_file) const {
  return gather_settings(case_file, options_);
}

std::optional<Value> Invocation::flag_value(const std::string& name, const Value& prototype) const {
  const Flag* flag = find_flag(*command_, name);
  if (flag == nullptr) throw Error("the program asked for --" + name + ", which is not declared");
  const auto found = flags_.find(name);
  if (found == flags_.end()) return std::nullopt;
  try {
    const Declaration declaration{
        .name = name, .help = "", .unit = flag->unit, .range = flag->range};
    return parse_value({declaration, prototype}, found->second);
  } catch (const InputError& error) {
    throw InputError("--" + name + " " + quoted_text(found->second) + ": " + error.what());
  }
}

}  // namespace binodal

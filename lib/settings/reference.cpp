#include "settings/reference.hpp"

#include <sstream>

#include "base/text.hpp"
#include "settings/catalogue.hpp"
#include "settings/numbers.hpp"

namespace binodal {
namespace {

/// "a number in s, greater than 0"
std::string describe_values(const Declared& declared, const std::string& quote) {
  const std::string words = quote + joined(declared.words, quote + ", " + quote) + quote;
  if (declared.is<bool>()) return quote + "true" + quote + ", " + quote + "false" + quote;
  if (declared.name == kPluginFiles) return "paths";
  if (declared.is_path()) return "a path";
  if (declared.is<std::string>()) return declared.words.empty() ? "text" : words;
  if (declared.is<std::vector<std::string>>()) {
    return declared.words.empty() ? "names" : "any of " + words;
  }
  const bool is_whole = declared.is<Count>() || declared.is<std::vector<Count>>();
  std::string text = is_whole ? "whole number" : "number";
  text = declared.is_list() ? text + "s" : "a " + text;
  if (!declared.unit.empty()) text += " in " + declared.unit;
  if (const std::string range = describe(declared.range); !range.empty()) text += ", " + range;
  return declared.words.empty() ? text : words + " or " + text;
}

std::string description(const Declared& declared, const std::string& quote) {
  if (declared.petsc_alias.empty()) return declared.help;
  return declared.help + " Also " + quote + declared.petsc_alias + quote + ".";
}

std::string section_of(const std::string& name) { return name.substr(0, name.find('.')); }

std::string table_row(const std::vector<std::string>& cells) {
  std::string row = "|";
  for (const std::string& cell : cells) {
    row += ' ';
    bool in_code = false;
    for (const char letter : cell) {
      in_code ^= letter == '`';
      if (letter == '|' || (!in_code && (letter == '*' || letter == '<'))) row += '\\';
      row += letter;
    }
    row += " |";
  }
  return row + "\n";
}

}  // namespace

std::string help_entry(const std::string& heading, const std::string& description) {
  constexpr std::size_t kIndent = 31;
  constexpr std::size_t kWidth = 100;
  std::string text;
  std::string line = "  " + heading;
  std::istringstream words(description);
  bool is_first = true;
  for (std::string word; words >> word; is_first = false) {
    if (is_first ? line.size() >= kIndent : line.size() + word.size() >= kWidth) {
      text += line + "\n";
      line.clear();
    }
    if (line.size() < kIndent) line.resize(kIndent, ' ');
    line += " " + word;
  }
  return text + line + "\n";
}

std::string settings_help() {
  std::string text;
  std::string section;
  for (const auto& [name, declared] : declared_settings()) {
    if (section != section_of(name)) {
      section = section_of(name);
      text += "\n[" + section + "]\n";
    }
    std::string values = describe_values(declared, "");
    if (!declared.fallback.empty()) values += "; default " + declared.fallback;
    text += help_entry("--" + name, description(declared, "") + " (" + values + ")");
  }
  for (const auto& [kind, modules] : declared_modules()) {
    text += "\nModules: " + kind + "\n";
    for (const auto& [name, help] : modules) text += help_entry(name, help);
  }
  return text;
}

std::string settings_tables() {
  std::string text;
  std::string section;
  for (const auto& [name, declared] : declared_settings()) {
    if (section != section_of(name)) {
      section = section_of(name);
      text += "\n## [" + section + "]\n\n| Setting | Values | Default | Meaning |\n";
      text += "| --- | --- | --- | --- |\n";
    }
    text += table_row({"`" + name + "`", describe_values(declared, "`"),
                       declared.fallback.empty() ? "" : "`" + declared.fallback + "`",
                       description(declared, "`")});
  }
  for (const auto& [kind, modules] : declared_modules()) {
    text += "\n## Modules: " + kind + "\n\n| Name | Meaning |\n| --- | --- |\n";
    for (const auto& [name, help] : modules) text += table_row({"`" + name + "`", help});
  }
  return text;
}

}  // namespace binodal

#include "settings/reference.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <sstream>
#include <string_view>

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

/// In the order of the listing. A name has one of them as its second part, as in
/// wall.x_low.density.
constexpr std::array<std::string_view, 7> kSideNames = {"x_low", "x_high", "y_low", "y_high",
                                                        "z_low", "z_high", "solid"};

/// "wall.x_low.density" of "wall.density" and "x_low"
std::string for_side(const std::string& name, std::string_view side) {
  const std::string section = section_of(name);
  return section + "." + std::string(side) + name.substr(section.size());
}

/// The sides that have a key like this one of their own.
std::vector<std::string> sides_with(const std::string& name) {
  std::vector<std::string> sides;
  for (const std::string_view side : kSideNames) {
    if (declared_settings().contains(for_side(name, side))) sides.emplace_back(side);
  }
  return sides;
}

/// One setting, or one that is declared for each side.
struct ListedSetting {
  const Declared* declared;
  std::string description;
};

struct ListedSection {
  std::map<std::string, ListedSetting> settings;
  std::vector<std::string> sides;  ///< what SIDE stands for in them
};

/// By name. wall.x_low.density and its like are a remark on wall.density, and boundary.x_low and
/// its like are listed as boundary.SIDE.
std::map<std::string, ListedSection> listed_sections(const std::string& quote) {
  std::map<std::string, ListedSection> sections;
  for (const auto& [name, declared] : declared_settings()) {
    sections[section_of(name)].settings[name] = {&declared, description(declared, quote)};
  }
  for (auto& [name, section] : sections) {
    const auto fold_sides_of = [&section = section](const std::string& key) {
      const std::vector<std::string> sides = sides_with(key);
      for (const std::string& side : sides) section.settings.erase(for_side(key, side));
      if (sides.size() > section.sides.size()) section.sides = sides;
      return !sides.empty();
    };
    for (auto& [key, setting] : section.settings) {
      if (!fold_sides_of(key)) continue;
      setting.description += " For one side: " + quote + for_side(key, "SIDE") + quote + ".";
    }
    if (fold_sides_of(name)) {
      const Declared& first = declared_settings().at(for_side(name, sides_with(name).front()));
      section.settings[for_side(name, "SIDE")] = {
          &first, "For example " + quote + first.name + quote + ": " + description(first, quote)};
    }
  }
  return sections;
}

std::string meaning_of_side(const ListedSection& section, const std::string& quote) {
  return "SIDE is one of " + quote + joined(section.sides, quote + ", " + quote) + quote + ".\n";
}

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
  for (const auto& [title, section] : listed_sections("")) {
    text += "\n[" + title + "]\n";
    if (!section.sides.empty()) text += "  " + meaning_of_side(section, "");
    for (const auto& [name, setting] : section.settings) {
      const Declared& declared = *setting.declared;
      std::string values = describe_values(declared, "");
      if (!declared.fallback.empty()) values += "; default " + declared.fallback;
      text += help_entry("--" + name, setting.description + " (" + values + ")");
    }
  }
  for (const auto& [kind, modules] : declared_modules()) {
    text += "\nModules: " + kind + "\n";
    for (const auto& [name, help] : modules) text += help_entry(name, help);
  }
  return text;
}

std::string settings_tables() {
  std::string text;
  for (const auto& [title, section] : listed_sections("`")) {
    text += "\n## [" + title + "]\n\n";
    if (!section.sides.empty()) text += meaning_of_side(section, "`") + "\n";
    text += "| Setting | Values | Default | Meaning |\n| --- | --- | --- | --- |\n";
    for (const auto& [name, setting] : section.settings) {
      const Declared& declared = *setting.declared;
      text += table_row({"`" + name + "`", describe_values(declared, "`"),
                         declared.fallback.empty() ? "" : "`" + declared.fallback + "`",
                         setting.description});
    }
  }
  for (const auto& [kind, modules] : declared_modules()) {
    text += "\n## Modules: " + kind + "\n\n| Name | Meaning |\n| --- | --- |\n";
    for (const auto& [name, help] : modules) text += table_row({"`" + name + "`", help});
  }
  return text;
}

}  // namespace binodal

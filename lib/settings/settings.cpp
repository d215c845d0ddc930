#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/settings.hpp>

#include "base/excerpt.hpp"
#include "settings/case_file.hpp"
#include "settings/catalogue.hpp"
#include "settings/editor.hpp"
#include "settings/sweep_axes.hpp"
#include "settings/values.hpp"

namespace binodal {
namespace {

void apply(const Source& source, Settings& settings) {
  SettingsEditor::load_plugins({source});
  SettingsEditor::apply(source, settings);
}

}  // namespace

Settings::Settings() = default;

Settings Settings::from_text(const std::string& text) {
  Settings settings;
  apply(parse_case_file(text, "case", std::filesystem::current_path()), settings);
  return settings;
}

Settings Settings::from_file(const std::filesystem::path& case_file) {
  Settings settings;
  const std::string bytes = read_case_file(case_file);
  apply(parse_case_file(bytes, case_file, absolute(case_file).parent_path()), settings);
  return settings;
}

void Settings::assign(const std::string& name, const std::string& text) {
  Settings changed = *this;  // an error leaves the old value
  apply({std::filesystem::current_path(), {{name, text, kProgram}}}, changed);
  entries_.swap(changed.entries_);
}

bool Settings::is_given(const std::string& name) const {
  const auto found = entries_.find(name);
  return found != entries_.end() && found->second.origin != kComputed;
}

std::string Settings::cite(const std::string& name) const {
  std::string subject = name;
  if (const Value* value = lookup(name)) {
    subject += " = " + excerpt(format_value(*value));
    const auto found = entries_.find(name);
    if (found == entries_.end()) {
      subject += " (the default)";
    } else if (found->second.origin == kComputed) {
      subject += " (computed)";
    } else if (found->second.origin != kProgram) {
      subject = found->second.origin + ": " + subject;
    }
  }
  return subject;
}

void Settings::refuse(const std::string& name, const std::string& reason) const {
  throw InputError(cite(name) + ": " + reason);
}

void Settings::warn(const std::string& name, const std::string& reason) {
  const std::string text = cite(name) + ": " + reason;
  if (std::ranges::count(warnings_, text) == 0) warnings_.push_back(text);
}

void Settings::ignore(const std::string& name, const std::string& condition) {
  read_.erase(name);
  ignored_.emplace(name, condition);
}

std::string Settings::to_text() const {
  struct Section {
    std::string stated;
    std::string defaults;
  };
  std::map<std::string, Section> sections;
  for (const auto& entry : declared_settings()) {
    const std::string& name = entry.first;
    const Value* value = lookup(name);
    if (value == nullptr || entries_.contains(sweep_key(name))) continue;
    const std::size_t dot = name.find('.');
    Section& section = sections[name.substr(0, dot)];
    const std::string text = format_value(*value) + "\n";
    std::string& lines = entries_.contains(name) ? section.stated : section.defaults;
    if (entries_.contains(name) && !is_given(name)) lines += kComputedMark + text;
    lines += name.substr(dot + 1) + " = " + text;
  }
  sections[kSweptNames].stated += sweep_lines(*this);

  std::string text = "# Every setting of a run of Binodal " BINODAL_VERSION ". Numbers are CGS.\n";
  for (const auto& [name, section] : sections) {
    text += "\n[" + name + "]\n" + section.stated;
    if (!section.defaults.empty()) text += kDefaultsMark + ("\n" + section.defaults);
  }
  return text;
}

const Value* Settings::lookup(const std::string& name) const {
  const auto found = entries_.find(name);
  if (found != entries_.end()) return &found->second.value;
  const Declared* declared = find_setting(name);
  return declared == nullptr ? nullptr : declared->default_value();
}

const Value* Settings::read(const std::string& name) const {
  read_.insert(name);
  return lookup(name);
}

void Settings::store(const std::string& name, Value value, std::string origin) {
  entries_.insert_or_assign(name, Entry{std::move(value), std::move(origin)});
}

void Settings::refuse_missing(const std::string& name) {
  const Declared* declared = find_setting(name);
  if (declared == nullptr) throw Error("the program asked for " + name + ", which is not declared");
  const std::size_t dot = name.find('.');
  throw InputError(name + " is needed and has no default. Give '" + name.substr(dot + 1) +
                   "' under [" + name.substr(0, dot) + "], or --" + name + "=VALUE. " +
                   declared->help);
}

}  // namespace binodal

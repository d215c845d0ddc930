#include "settings/editor.hpp"

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <functional>
#include <map>

#include "base/text.hpp"
#include "settings/catalogue.hpp"
#include "settings/lennard_jones.hpp"
#include "settings/numbers.hpp"
#include "settings/plugins.hpp"
#include "settings/sweep_axes.hpp"
#include "settings/values.hpp"

namespace binodal {
namespace {

// A listed value is kept among the entries, under a key that no setting can have.
std::string listed_key(const std::string& name) { return kComputedMark + name; }

// So is the mark of one that was given in the unit lj.
std::string unit_key(const std::string& name) { return lennard_jones::kUnit + (" " + name); }

// And that of a list in which one unit seems to be meant for several numbers.
std::string shared_unit_key(const std::string& name) { return "shared unit " + name; }

/// Release 0.1 took "10 0 m/s" for its lists and a plug-in's, so those get only a warning.
bool refuses_shared_unit(const std::string& name) {
  constexpr std::array kNewerLists = {
      "barrier.position", "initial.centres",   "initial.inside_velocity",
      "initial.radii",    "initial.semi_axes", "reservoir.",
      "wall.solid."};
  return std::ranges::any_of(kNewerLists, [&](const char* list) { return name.starts_with(list); });
}

bool describes_fluid(const std::string& name) {
  return name.starts_with("fluid.") || name == "initial.temperature";
}

bool is_swept(const Assignment& assignment) {
  return without_sweep(assignment.name) != assignment.name;
}

/// Puts `context` in front of the message of an InputError.
void explaining(const std::string& context, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(context + ": " + error.what());
  }
}

void refuse_doubtful_comment(const Assignment& assignment, const Declared& declared) {
  if (!assignment.touches_comment || !declared.is_path()) return;
  throw InputError(
      "the # or ; that follows may belong to the path or start a comment. Put the path in "
      "quotes, or a space before the comment");
}

}  // namespace

void SettingsEditor::load_plugins(const std::vector<Source>& sources) {
  Settings chosen;
  for (const Source& source : sources) {
    for (const Assignment& assignment : source.assignments) {
      if (find_setting(assignment.name) != find_setting(kPluginFiles)) continue;
      explaining(assignment.origin, [&] { apply(assignment, source.directory, chosen); });
    }
  }
  const auto found = chosen.entries_.find(kPluginFiles);
  if (found == chosen.entries_.end()) return;
  for (const std::string& file : std::get<std::vector<std::string>>(found->second.value)) {
    explaining(found->second.origin, [&] { load_plugin(file); });
  }
}

void SettingsEditor::apply(const Source& source, Settings& settings) {
  for (const Assignment& section : source.sections) {
    explaining(section.origin, [&] { check_section(without_sweep(section.name)); });
  }
  for (const Assignment& assignment : source.assignments) {
    if (!describes_fluid(assignment.name)) continue;
    std::erase_if(settings.entries_,
                  [](const auto& entry) { return entry.first.starts_with(kComputedMark); });
  }
  // A single value ends a sweep of its setting, but not one in the same source.
  std::vector<Assignment> assignments = source.assignments;
  std::stable_partition(assignments.begin(), assignments.end(), std::not_fn(is_swept));
  std::map<std::string, std::string> origins;
  for (const Assignment& assignment : assignments) {
    explaining(assignment.origin, [&] {
      const std::string& name = setting_named(without_sweep(assignment.name)).name;
      const auto [first, is_new] =
          origins.emplace(is_swept(assignment) ? sweep_key(name) : name, assignment.origin);
      if (!is_new) {
        throw InputError(first->first + " is given twice" +
                         (first->second == assignment.origin ? "" : ", first at " + first->second));
      }
      apply(assignment, source.directory, settings);
    });
  }
}

void SettingsEditor::apply(const Assignment& assignment, const std::filesystem::path& directory,
                           Settings& settings) {
  const Declared& declared = setting_named(without_sweep(assignment.name));
  settings.entries_.erase(unit_key(declared.name));
  if (!is_swept(assignment) || lower_case(assignment.text) != "default") {
    settings.entries_.erase(shared_unit_key(declared.name));
  }
  if (!declared.unit.empty() &&
      lower_case(assignment.text).find(lennard_jones::kUnit) != std::string::npos) {
    compute(settings, unit_key(declared.name), true);
  }
  std::vector<std::string> swept = swept_names(settings);
  if (is_swept(assignment) && lower_case(assignment.text) != "default") {
    explaining(assignment.name + " = " + quoted_text(assignment.text), [&] {
      refuse_doubtful_comment(assignment, declared);
      settings.store(sweep_key(declared.name),
                     parse_swept_values(declared, assignment.text, directory), assignment.origin);
    });
    if (std::ranges::count(swept, declared.name) == 0) swept.push_back(declared.name);
    settings.store(kSweptNames, swept, assignment.origin);
    return;
  }
  if (std::erase(swept, declared.name) > 0) {
    settings.entries_.erase(sweep_key(declared.name));
    settings.store(kSweptNames, swept, assignment.origin);
  }
  if (is_swept(assignment)) return;

  settings.entries_.erase(declared.name);
  if (means_default(declared, assignment.text)) return;
  if (assignment.listed_as_computed) {
    if (!describes_fluid(declared.name)) return;
    compute(settings, listed_key(declared.name), parse_value(declared, assignment.text, directory));
    return;
  }
  explaining(declared.name + " = " + quoted_text(assignment.text), [&] {
    refuse_doubtful_comment(assignment, declared);
    Value value = parse_value(declared, assignment.text, directory);
    if (declared.is<std::vector<double>>() && seems_to_share_unit(declared, {assignment.text})) {
      if (refuses_shared_unit(declared.name)) throw InputError(kUnitIsNotShared);
      compute(settings, shared_unit_key(declared.name), true);
    }
    const Value* fallback = declared.default_value();
    if (assignment.listed_as_default && fallback != nullptr && value == *fallback) return;
    settings.store(declared.name, std::move(value), assignment.origin);
  });
}

std::string SettingsEditor::stated_value(const Settings& settings, const std::string& name) {
  const Value* value =
      settings.is_given(name) ? settings.lookup(name) : setting_named(name).default_value();
  return value == nullptr ? "" : format_value(*value);
}

void SettingsEditor::recall_computed(const Source& source, Settings& settings) {
  for (const Assignment& assignment : source.assignments) {
    if (!assignment.listed_as_computed) continue;
    const Declared& declared = setting_named(assignment.name);
    compute(settings, declared.name, parse_value(declared, assignment.text, source.directory));
  }
}

const Value* SettingsEditor::listed_value(const Settings& settings, const std::string& name) {
  const auto found = settings.entries_.find(listed_key(name));
  return found == settings.entries_.end() ? nullptr : &found->second.value;
}

std::vector<std::string> SettingsEditor::given_in_lennard_jones_units(const Settings& settings) {
  std::vector<std::string> names;
  for (const auto& [name, declared] : declared_settings()) {
    if (settings.entries_.contains(unit_key(name))) names.push_back(name);
  }
  return names;
}

Settings SettingsEditor::unused(const Settings& settings) {
  Settings result;
  result.entries_ = settings.entries_;
  for (const auto& [name, declared] : declared_settings()) {
    if (!settings.entries_.contains(shared_unit_key(name))) continue;
    result.warn(name, "its bare numbers are in " + declared.unit + ", since " + kUnitIsNotShared);
  }
  return result;
}

std::string SettingsEditor::why_ignored(const Settings& settings, const std::string& name) {
  const auto found = settings.ignored_.find(name);
  return found == settings.ignored_.end() ? "" : found->second;
}

}  // namespace binodal

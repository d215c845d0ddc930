// The library's own access to Settings.
#pragma once

#include <binodal/settings.hpp>
#include <string>
#include <vector>

#include "settings/case_file.hpp"

namespace binodal {

class SettingsEditor {
 public:
  /// Loads the plug-ins of the last source that names any.
  static void load_plugins(const std::vector<Source>& sources);
  /// Checks every assignment and stores its value. The plug-ins must have been loaded.
  static void apply(const Source& source, Settings& settings);
  /// As Settings::resolve, but in place of a default.
  static void compute(Settings& settings, const std::string& name, const Value& value) {
    settings.store(name, value, Settings::kComputed);
  }
  /// As a case file would give it; empty if there is no value or only a computed one.
  static std::string stated_value(const Settings& settings, const std::string& name);
  /// Given, computed or default; null if there is none. This does not count as reading it.
  static const Value* value(const Settings& settings, const std::string& name) {
    return settings.lookup(name);
  }
  /// Stores the values that a settings.ini lists as computed, which apply() leaves out.
  static void recall_computed(const Source& source, Settings& settings);
  /// The value for the fluid that a case lists as computed; null if there is none, or if a later
  /// source has changed what it follows from.
  static const Value* listed_value(const Settings& settings, const std::string& name);

  /// The settings that were given in the unit lj.
  static std::vector<std::string> given_in_lennard_jones_units(const Settings& settings);

  /// The same values, with no trace of their use.
  static Settings unused(const Settings& settings);
  static std::set<std::string> names_read(const Settings& settings) { return settings.read_; }
  /// The condition that Settings::ignore was given; empty if none.
  static std::string why_ignored(const Settings& settings, const std::string& name);
  /// What Settings::warn has collected.
  static std::vector<std::string> warnings(const Settings& settings) { return settings.warnings_; }

 private:
  static void apply(const Assignment& assignment, const std::filesystem::path& directory,
                    Settings& settings);
};

}  // namespace binodal

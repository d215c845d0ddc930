// What differs between two sets of settings.
#pragma once

#include <binodal/settings.hpp>
#include <string>
#include <vector>

namespace binodal {

struct SettingChange {
  std::string name;
  std::string before;  ///< as a case file would give it; empty if there was no value
  std::string after;
  bool passive;          ///< see Declaration::passive
  bool follows = false;  ///< it was computed from others, before and after
};

inline std::string or_not_set(const std::string& value) {
  return value.empty() ? "(not set)" : value;
}

/// In alphabetical order. A value that Settings::resolve computed counts as no value, because it
/// follows from the others; so it does not matter whether modules have been built from either.
std::vector<SettingChange> changes(const Settings& before, const Settings& after);

/// As changes(), between the values that two runs use, the computed ones included. So the modules
/// must have been built from both, or their computed values recalled.
std::vector<SettingChange> changes_in_effect(const Settings& before, const Settings& after);

/// Warns of each of the fluid's values that has come out otherwise than its case file lists.
void warn_of_recomputed(Settings& settings);

}  // namespace binodal

#include "settings/changes.hpp"

#include <algorithm>
#include <cmath>

#include "settings/catalogue.hpp"
#include "settings/editor.hpp"
#include "settings/values.hpp"

namespace binodal {
namespace {

std::string text_of(const Value* value) { return value == nullptr ? "" : format_value(*value); }

/// Another build may compute other last bits.
bool differ_by_round_off(const Value* before, const Value* after) {
  const auto* old_number = std::get_if<double>(before);
  const auto* new_number = std::get_if<double>(after);
  return old_number != nullptr && new_number != nullptr &&
         std::abs(*new_number - *old_number) <= 1e-9 * std::abs(*old_number);
}

}  // namespace

std::vector<SettingChange> changes(const Settings& before, const Settings& after) {
  std::vector<SettingChange> result;
  for (const auto& [name, declared] : declared_settings()) {
    SettingChange change{name, SettingsEditor::stated_value(before, name),
                         SettingsEditor::stated_value(after, name), declared.passive};
    if (change.before != change.after) result.push_back(std::move(change));
  }
  return result;
}

std::vector<SettingChange> changes_in_effect(const Settings& before, const Settings& after) {
  const std::vector<SettingChange> stated = changes(before, after);
  const bool new_physics = !std::ranges::all_of(stated, &SettingChange::passive);
  std::vector<SettingChange> result;
  for (const auto& [name, declared] : declared_settings()) {
    const Value* old_value = SettingsEditor::value(before, name);
    const Value* new_value = SettingsEditor::value(after, name);
    if (text_of(old_value) == text_of(new_value)) continue;
    const bool follows = std::ranges::count(stated, name, &SettingChange::name) == 0;
    // One that is no longer computed is no longer used. One that appears without a cause belongs
    // to a new measurement, or to a newer release.
    const bool appears_idly = old_value == nullptr && (declared.passive || !new_physics);
    if (follows &&
        (new_value == nullptr || appears_idly || differ_by_round_off(old_value, new_value))) {
      continue;
    }
    result.push_back({name, text_of(old_value), text_of(new_value), declared.passive, follows});
  }
  return result;
}

void warn_of_recomputed(Settings& settings) {
  for (const auto& [name, declared] : declared_settings()) {
    const Value* listed = SettingsEditor::listed_value(settings, name);
    const Value* value = SettingsEditor::value(settings, name);
    if (listed == nullptr || value == nullptr || settings.is_given(name) || *listed == *value ||
        differ_by_round_off(listed, value)) {
      continue;
    }
    settings.warn(name, "the case lists " + text_of(listed) +
                            ", so it has been edited, or another release computed that. To keep "
                            "the listed value, delete the '# computed:' line above it");
  }
}

}  // namespace binodal

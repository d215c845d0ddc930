#include "run/snapshot_content.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "run/run_settings.hpp"
#include "settings/editor.hpp"

namespace binodal {
namespace {

/// The datasets for which each word of output.fields stands.
std::map<std::string, std::set<std::string>> datasets_by_word(const Model& model) {
  std::map<std::string, std::set<std::string>> datasets;
  for (const char* name : {"density", "temperature", "pressure"}) datasets[name] = {name};
  for (int axis = 0; axis < model.grid().dimension; ++axis) {
    const std::string name = std::string("velocity_") + kAxisNames[axis];
    datasets[name] = {name};
    if (model.grid().staggered) datasets[name].insert("face_" + name);
    datasets["velocity"].insert(datasets[name].begin(), datasets[name].end());
  }
  for (const StateFields::Entry& field : model.state_fields().added()) {
    datasets[field.declaration.name].insert(field.dataset());
  }
  return datasets;
}

void include_added_fields(const Model& model) {
  const auto& setting = run_settings::kSnapshotFields;
  if (model.settings().is_given(setting.name()) || model.state_fields().added().empty()) return;
  std::vector<std::string> words = model.settings()[setting];
  for (const StateFields::Entry& field : model.state_fields().added()) {
    const std::string& name = field.declaration.name;
    if (field.declaration.conserved && std::ranges::count(words, name) == 0) words.push_back(name);
  }
  SettingsEditor::compute(model.settings(), setting.name(), words);
}

}  // namespace

SnapshotContent content_of_snapshots(const Model& model) {
  const Settings& settings = model.settings();
  const auto& setting = run_settings::kSnapshotFields;
  include_added_fields(model);
  const auto known = datasets_by_word(model);
  std::set<std::string> datasets;
  for (const std::string& word : settings[setting]) {
    if (const auto found = known.find(word); found != known.end()) {
      datasets.insert(found->second.begin(), found->second.end());
      continue;
    }
    if (word == "velocity_y" || word == "velocity_z") {
      settings.refuse(setting,
                      "a grid in " + std::to_string(model.grid().dimension) + "D has no " + word);
    }
    std::vector<std::string> words;
    words.reserve(known.size());
    for (const auto& entry : known) words.push_back(entry.first);
    settings.refuse(setting, "unknown keyword " + quoted_text(word) + "." +
                                 suggestion(word, words) + " The choices are " +
                                 joined(words, ", ") + ".");
  }
  if (model.grid().solids) datasets.insert("solid");
  const bool single = settings[run_settings::kSnapshotPrecision] == "float32";
  return {datasets, single ? Precision::kSingle : Precision::kDouble};
}

}  // namespace binodal

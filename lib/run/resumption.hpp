// Where a resumed run starts from, and what has changed since. Every call is collective.
#pragma once

#include "files/checkpoints.hpp"
#include "run/console.hpp"
#include "run/setup.hpp"
#include "settings/changes.hpp"

namespace binodal {

/// The text of settings.ini, or else the checkpoint's. Refuses a directory that holds no run.
std::string saved_settings(const std::filesystem::path& directory, MPI_Comm comm);

/// Loads no plug-in, since one may have been moved or dropped. Not collective.
Settings parse_saved(const std::string& text);

/// How `settings` differ from a saved text. Refuses what no resume may change. Not collective.
std::vector<SettingChange> allowed_changes(const std::string& saved, const Settings& settings);
/// Likewise, with the values that the model has computed from its settings.
std::vector<SettingChange> allowed_changes(const std::string& saved, const Model& model);

/// If `settings` change no physics of a saved text, gives them its computed values for the fluid
/// where this release would compute others. Not collective.
void keep_computed(const std::string& saved, Settings& settings);

class Resumption {
 public:
  /// Chooses a checkpoint and changes no file.
  Resumption(const std::filesystem::path& directory, const Settings& settings, MPI_Comm comm);
  /// Finds what has changed, and may choose an earlier checkpoint. It comes before all that
  /// follows.
  void compare_with(const Setup& setup);

  /// None if the run was killed before its first.
  [[nodiscard]] const std::optional<DataFile>& checkpoint() const { return checkpoint_; }
  /// The last step whose snapshot stays.
  [[nodiscard]] Count last_kept_step() const { return last_kept_step_; }
  [[nodiscard]] bool changes_anything() const { return !changes_.empty(); }
  [[nodiscard]] const std::vector<SettingChange>& changes() const { return changes_; }
  [[nodiscard]] bool changes_physics() const;
  /// As changes_physics(), but without the settings that only made the initial state.
  [[nodiscard]] bool changes_model() const;

  /// Makes the chosen checkpoint the latest, and announces and records the changes.
  void commit(Console& console) const;

 private:
  void choose_checkpoint();
  void undo_shortened_step(const Settings& settings);

  std::filesystem::path directory_;
  MPI_Comm comm_;
  Checkpoints checkpoints_;
  std::optional<DataFile> checkpoint_;
  std::vector<SettingChange> changes_;
  std::set<std::string> model_inputs_;
  Count last_kept_step_ = -1;
  bool latest_is_damaged_ = false;
  bool latest_is_shortened_ = false;
};

}  // namespace binodal

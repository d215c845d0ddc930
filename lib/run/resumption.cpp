#include "run/resumption.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/text.hpp"
#include "files/disk.hpp"
#include "files/layout.hpp"
#include "files/snapshots.hpp"
#include "files/status.hpp"
#include "run/change_log.hpp"
#include "run/run_settings.hpp"
#include "settings/catalogue.hpp"
#include "settings/editor.hpp"
#include "settings/sweep_axes.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using Which = Checkpoints::Which;

Source saved_source(const std::string& text) {
  Source source = parse_case_file(text, "the saved settings", fs::current_path());
  source.sections.clear();
  std::erase_if(source.assignments, [](const Assignment& assignment) {
    return find_setting(without_sweep(assignment.name)) == nullptr;
  });
  return source;
}

std::vector<SettingChange> allowed(std::vector<SettingChange> found, const Settings& settings) {
  std::erase_if(found, [](const SettingChange& change) {
    return change.name == run_settings::kDirectory.name() ||
           change.name == run_settings::kOverwrite.name();
  });
  for (const SettingChange& change : found) {
    if (change.name == "grid.layout") {
      settings.refuse(change.name,
                      "the layout cannot change on resume. A new run can start from a "
                      "snapshot of this one, with initial.shape = file");
    }
    if (change.name.starts_with("grid.") && !change.passive) {
      settings.refuse(change.name, "the grid cannot change on resume, and the run has " +
                                       or_not_set(change.before));
    }
    if (change.name == "study.command") {
      settings.refuse(change.name, "a resume goes on with the command that began the directory");
    }
    if (change.name == run_settings::kMembers.name() &&
        (change.before == "0" || change.after == "0")) {
      settings.refuse(change.name, "resume cannot turn a run into an ensemble, or the reverse");
    }
  }
  return found;
}

}  // namespace

Settings parse_saved(const std::string& text) {
  Settings settings;
  SettingsEditor::apply(saved_source(text), settings);
  return settings;
}

std::string saved_settings(const fs::path& directory, MPI_Comm comm) {
  std::string text = from_first_rank(comm, [&] {
    if (!fs::is_directory(directory)) {
      throw InputError("cannot resume " + directory.string() + ": it is not a directory");
    }
    static_cast<void>(read_status(directory));  // a newer format may well have unknown settings
    const fs::path file = directory / layout::kSettings;
    return fs::exists(file) ? read_case_file(file) : "";
  });
  if (!text.empty()) return text;
  for (const Which which : {Which::kLatest, Which::kPrevious}) {
    if (const auto checkpoint = Checkpoints(directory, comm).open(which)) {
      return checkpoint->attribute<std::string>("settings");
    }
  }
  throw InputError("cannot resume " + directory.string() +
                   ": it has neither a settings.ini nor a checkpoint");
}

std::vector<SettingChange> allowed_changes(const std::string& saved, const Settings& settings) {
  return allowed(changes(parse_saved(saved), settings), settings);
}

std::vector<SettingChange> allowed_changes(const std::string& saved, const Model& model) {
  Settings before = parse_saved(saved);
  SettingsEditor::recall_computed(saved_source(saved), before);
  std::vector<SettingChange> found = changes_in_effect(before, model.settings());
  std::erase_if(found, [](const SettingChange& change) {
    return change.follows && change.name.starts_with("initial.");
  });
  return allowed(std::move(found), model.settings());
}

void keep_computed(const std::string& saved, Settings& settings) {
  Settings before = parse_saved(saved);
  if (!std::ranges::all_of(allowed_changes(saved, settings), &SettingChange::passive)) return;
  SettingsEditor::recall_computed(saved_source(saved), before);
  Settings afresh = settings;
  static_cast<void>(make_fluid(afresh));
  for (const SettingChange& change : changes_in_effect(before, afresh)) {
    const Value* recorded = SettingsEditor::value(before, change.name);
    if (change.follows && change.name.starts_with("fluid.") && recorded != nullptr) {
      SettingsEditor::compute(settings, change.name, *recorded);
    }
  }
}

Resumption::Resumption(const fs::path& directory, const Settings& settings, MPI_Comm comm)
    : directory_(directory), comm_(comm), checkpoints_(directory, comm) {
  choose_checkpoint();
  if (!checkpoint_) return;
  last_kept_step_ = checkpoint_->attribute<Count>("step");
  static_cast<void>(allowed_changes(checkpoint_->attribute<std::string>("settings"), settings));
}

void Resumption::compare_with(const Setup& setup) {
  if (!checkpoint_) return;
  changes_ = allowed_changes(checkpoint_->attribute<std::string>("settings"), setup.model);
  model_inputs_ = setup.model_inputs;
  undo_shortened_step(setup.settings);
}

void Resumption::choose_checkpoint() {
  for (const Which which : {Which::kLatest, Which::kPrevious}) {
    if (auto file = checkpoints_.open(which)) {
      checkpoint_.emplace(std::move(*file));
      latest_is_damaged_ = which == Which::kPrevious;
      return;
    }
  }
  const std::string start = "cannot resume " + directory_.string() + ": ";
  if (checkpoints_.exists(Which::kLatest) || checkpoints_.exists(Which::kPrevious)) {
    throw InputError(start + "every checkpoint in it is damaged (the checksum does not match). " +
                     "A new run can start from a snapshot, with initial.shape = file");
  }
  on_first_rank(comm_, [&] {
    const std::set<Count> steps = snapshot_steps(directory_);
    if (read_status(directory_).value_or(Status{}).step > 0 ||
        steps.upper_bound(0) != steps.end()) {
      throw InputError(start + "its checkpoints have been removed");
    }
  });
}

// A run that was never to stop at time.end would not have shortened a step to land on it. So when
// that end is moved on, and the physics stays, the run continues from before that step.
void Resumption::undo_shortened_step(const Settings& settings) {
  if (!checkpoint_ || latest_is_damaged_ || changes_physics()) return;
  const auto moves_end = [](const SettingChange& change) { return change.name == "time.end"; };
  if (checkpoint_->attribute<Count>("shortened") == 0 ||
      std::ranges::none_of(changes_, moves_end) ||
      settings.find<double>("time.end").value_or(INFINITY) <=
          checkpoint_->attribute<double>("time") ||
      settings.find<Count>("time.steps").value_or(last_kept_step_ + 1) <= last_kept_step_) {
    return;
  }
  auto before = checkpoints_.open(Which::kPrevious);
  if (!before || before->attribute<Count>("step") != last_kept_step_ - 1) return;
  checkpoint_.emplace(std::move(*before));
  latest_is_shortened_ = true;
}

bool Resumption::changes_physics() const {
  return std::ranges::any_of(changes_, [](const SettingChange& change) { return !change.passive; });
}

bool Resumption::changes_model() const {
  return std::ranges::any_of(changes_, [&](const SettingChange& change) {
    return !change.passive &&
           (!change.name.starts_with("initial.") || model_inputs_.contains(change.name));
  });
}

void Resumption::commit(Console& console) const {
  if (!checkpoint_) {
    console.say("The run stopped before its first checkpoint, and starts again");
    return;
  }
  const auto step = checkpoint_->attribute<Count>("step");
  const auto time = checkpoint_->attribute<double>("time");
  if (latest_is_damaged_) {
    const bool exists = checkpoints_.exists(Which::kLatest);
    console.warn(checkpoints_.path(Which::kLatest).string() +
                 (exists ? " is damaged (its checksum does not match)" : " is missing") +
                 "; using the previous checkpoint, of step " + std::to_string(step));
  }
  if (latest_is_damaged_ || latest_is_shortened_) checkpoints_.step_back(latest_is_damaged_);
  console.say("Resuming from step " + std::to_string(step) + ", time " + rounded(time) + " s" +
              (latest_is_shortened_ ? ", before the step that was shortened to end the run" : ""));
  log_changes(changes_, model_inputs_, {.step = step, .time = time}, directory_, console, comm_);
}

}  // namespace binodal

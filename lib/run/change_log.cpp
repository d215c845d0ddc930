#include "run/change_log.hpp"

#include <algorithm>
#include <sstream>

#include "base/excerpt.hpp"
#include "base/text.hpp"
#include "files/csv.hpp"
#include "files/disk.hpp"
#include "files/layout.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

std::string text_of(const SettingChange& change) {
  const auto first_difference =
      std::ranges::mismatch(change.before, change.after).in1 - change.before.begin();
  return change.name + " changes from " + excerpt(or_not_set(change.before), first_difference) +
         " to " + excerpt(or_not_set(change.after), first_difference) +
         (change.follows ? " (it follows from other settings)" : "");
}

/// Drops the rows after `clock`, whose steps are taken again. Without a clock, the rows have none.
void record(const std::vector<SettingChange>& changes, const std::optional<Clock>& clock,
            const fs::path& directory) {
  const fs::path path = directory / layout::kChanges;
  if (changes.empty() && !fs::exists(path)) return;
  std::string text = csv_line({"step", "time", "setting", "old", "new"});
  std::istringstream lines(fs::exists(path) ? read_file(path) : "");
  for (std::string line; std::getline(lines, line);) {
    const std::optional<double> step = number_in(csv_fields(line).front());
    if (step && (!clock || *step <= static_cast<double>(clock->step))) text += line + '\n';
  }
  std::string rows;
  for (const SettingChange& change : changes) {
    rows +=
        csv_line({clock ? std::to_string(clock->step) : "nan", clock ? exact(clock->time) : "nan",
                  change.name, change.before, change.after});
  }
  if (!text.ends_with(rows)) text += rows;  // as they are after a kill before the next checkpoint
  replace_file(path, text, Durability::kPowerCut);
}

void log_study_changes(const std::vector<SettingChange>& changes, const std::string& parts,
                       const std::string& result, const fs::path& directory, Console& console,
                       MPI_Comm comm) {
  for (const SettingChange& change : changes) {
    if (change.passive) continue;
    console.warn(text_of(change) + ". " + parts +
                 " that have begun meet this at their checkpoints and the others at their start, "
                 "so the " +
                 result + " may mix different physics");
  }
  on_first_rank(comm, [&] { record(changes, std::nullopt, directory); });
}

}  // namespace

void log_changes(const std::vector<SettingChange>& changes,
                 const std::set<std::string>& model_inputs, const Clock& clock,
                 const fs::path& directory, Console& console, MPI_Comm comm) {
  const std::string alters =
      ", which alters the physics from step " + std::to_string(clock.step) + " on";
  for (const SettingChange& change : changes) {
    if (change.passive) {
      console.say(text_of(change));
    } else if (!change.name.starts_with("initial.")) {
      console.warn(text_of(change) + alters);
    } else if (model_inputs.contains(change.name)) {
      console.warn(text_of(change) + alters +
                   ": the fluid, a term or a wall depends on it, as a fixed temperature does");
    } else {
      console.warn(text_of(change) + ", but the state comes from the checkpoint");
    }
  }
  on_first_rank(comm, [&] { record(changes, clock, directory); });
}

void log_ensemble_changes(const std::vector<SettingChange>& changes, const fs::path& directory,
                          Console& console, MPI_Comm comm) {
  log_study_changes(changes, "Members", "statistics", directory, console, comm);
}

void log_sweep_changes(const std::vector<SettingChange>& changes, const fs::path& directory,
                       Console& console, MPI_Comm comm) {
  log_study_changes(changes, "Points", "table", directory, console, comm);
}

}  // namespace binodal

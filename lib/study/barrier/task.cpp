// The task "barrier": a search in its directory, with progress lines and an eye on signals.
#include "study/task.hpp"

#include <algorithm>

#include "run/machine.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "study/barrier/files.hpp"
#include "study/barrier/report.hpp"
#include "study/barrier/sites.hpp"

namespace binodal::barrier {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> first_warnings(const Conditions& conditions) {
  std::vector<std::string> texts = conditions.setting_warnings;
  for (const auto& [kind, text] : conditions.warnings) texts.push_back(text);
  return texts;
}

std::string no_barrier_text(const Findings& found) {
  return "there is no barrier in this box: " + found.reason;
}

/// Whether the directory holds the barrier of these very settings.
bool is_done(const fs::path& root, const Settings& settings, MPI_Comm comm) {
  const bool has_finished = ask_first_rank(comm, [&] {
    return is_complete(read_status(root).value_or(Status{}).state) &&
           fs::exists(root / kSaddleFile) && fs::exists(root / kSummaryFile);
  });
  if (!has_finished) return false;
  const auto saved = DataFile::open(root / kSaddleFile, comm).attribute<std::string>("settings");
  return std::ranges::all_of(allowed_changes(saved, settings), [](const SettingChange& change) {
    return change.passive && !change.name.starts_with("barrier.");
  });
}

/// Shows that the search goes on, and stops it when it must.
class SearchProgress {
 public:
  SearchProgress(const Settings& settings, MPI_Comm comm, Console& console)
      : signals_(comm),
        console_(console),
        budget_(settings.find(run_settings::kWallBudget)),
        interval_(settings[run_settings::kProgressInterval]) {
    if (console.is_terminal()) interval_ = std::min(interval_, 0.25);
    next_ = wall_time() + interval_;
  }

  void update(const std::string& stage) {
    const SignalStatus status = signals_.poll();
    const std::string reason = status.reason_to_stop(budget_, 2 * signals_.period());
    if (!reason.empty()) throw Interruption(reason);
    if (interval_ == 0 || status.wall_time < next_) return;
    next_ = status.wall_time + interval_;
    console_.show_progress(stage);
  }

 private:
  StopSignals signals_;
  Console& console_;
  std::optional<double> budget_;
  double interval_;
  double next_;
};

class BarrierTask final : public Task {
 public:
  explicit BarrierTask(const Context& /*context*/) {}

  [[nodiscard]] DryRun dry_run(const Settings& settings, const std::string& /*saved*/,
                               MPI_Comm comm, double memory) const override {
    return {warnings_before_search(Conditions(settings, comm, memory))};
  }

  [[nodiscard]] CheckReport check(const Settings& settings, MPI_Comm comm,
                                  double memory) const override {
    const Conditions conditions(settings, comm, memory);
    CheckReport report;
    report.warnings = warnings_before_search(conditions);
    report.text = preview_text(conditions) + '\n';
    report.settings = conditions.settings.to_text();
    return report;
  }

  RunState perform(Settings settings, MPI_Comm comm, const RunOptions& options) const override {
    const SignalGuard guard;
    Console console(comm, options.label);
    const fs::path root = settings[run_settings::kDirectory];
    const RunDirectory::Use use = use_of_directory(settings, options.resumes);
    RunDirectory::check(root, use, comm);
    const Conditions conditions(settings, comm,
                                options.memory ? *options.memory : memory_available(comm));
    admit(conditions);
    const RunDirectory directory(root, use, comm);
    if (options.resumes && is_done(root, conditions.settings, comm)) {
      console.say("The barrier in " + root.string() + " has been found already");
      return RunState::kFinished;
    }

    if (options.label.empty()) {
      for (const std::string& warning : first_warnings(conditions)) console.warn(warning);
    }
    console.say(opening_line(conditions.model.grid(), root));
    Status status = {.warnings = conditions.warnings};
    on_first_rank(comm, [&] {
      write_status(root, status);
      for (const char* old :
           {kSummaryFile, kMetastableFile, kSaddleFile, kPathTable, kPathFields}) {
        if (options.resumes) fs::remove(root / old);
      }
    });
    write_description(root, conditions.model);
    try {
      find(conditions, directory, console, status);
    } catch (const Interruption& interruption) {
      status.state = RunState::kInterrupted;
      status.reason = interruption.reason;
      console.say("Stopped by " + interruption.reason +
                  ". Search again with: " + resume_command(root));
    } catch (const Error& error) {
      status.state = RunState::kFailed;
      status.reason = error.what();
      if (rank_in(comm) == 0) write_status(root, status);
      throw;
    }
    on_first_rank(comm, [&] { write_status(root, status); });
    return status.state;
  }

 private:
  /// Refuses what only the sites and the walls' formulas show.
  static void admit(const Conditions& conditions) {
    refuse_absent_site(conditions.model);
    if (conditions.phases) static_cast<void>(Landscape(conditions));
  }

  static std::vector<std::string> warnings_before_search(const Conditions& conditions) {
    admit(conditions);
    std::vector<std::string> warnings = first_warnings(conditions);
    if (const auto plain = foregone_conclusion(conditions)) {
      warnings.push_back(no_barrier_text(*plain));
    }
    return warnings;
  }

  static void find(const Conditions& conditions, const RunDirectory& directory, Console& console,
                   Status& status) {
    SearchProgress progress(conditions.settings, conditions.model.grid().comm, console);
    Findings found =
        search(conditions, {.pulse = [&](const std::string& stage) { progress.update(stage); },
                            .say = [&](const std::string& text) { console.say(text); }});
    write_findings(directory, conditions, found);
    status.results = results_of(conditions, found);
    if (found.outcome == Findings::kNotConverged) {
      throw UnphysicalError("the barrier has not converged: " + found.reason);
    }
    for (const auto& [kind, text] : found.warnings) console.warn(text);
    if (!found.path) found.warnings["no_barrier"] = no_barrier_text(found);
    status.warnings.merge(found.warnings);
    status.state = RunState::kFinished;
    status.reason = found.reason;
    console.say(found.path ? barrier_text(found) : "No barrier in this box: " + found.reason);
  }
};

const Registration<Task, BarrierTask> kRegistration("barrier", "the barrier to nucleation");

}  // namespace
}  // namespace binodal::barrier

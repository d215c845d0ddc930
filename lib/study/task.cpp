#include "study/task.hpp"

#include <algorithm>

#include "base/quantity_text.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "study/dispatcher.hpp"
#include "study/splitting/cost.hpp"

namespace binodal {

const Setting<std::string> kCommand(
    {.name = "study.command",
     .help =
         "The command that the case is for. Each sets this itself; `binodal check` reads it, and "
         "so does `binodal resume`.",
     .fallback = "run",
     .words = {"run", "barrier", "rate"},
     .passive = true});

std::unique_ptr<Task> task_of(const Settings& settings) {
  return Registry<Task>::create(settings[kCommand], {settings}, kCommand.name());
}

namespace {

class SingleRun final : public Task {
 public:
  explicit SingleRun(const Context& /*context*/) {}

  [[nodiscard]] DryRun dry_run(const Settings& settings, const std::string& saved, MPI_Comm comm,
                               double memory) const override {
    Setup setup(settings, comm, memory);
    if (saved.empty()) return dry_run_from(setup, std::nullopt, true);
    return dry_run_from(
        setup, settings[run_settings::kDirectory],
        !std::ranges::all_of(allowed_changes(saved, settings), &SettingChange::passive));
  }

  /// It also takes the settings of an ensemble.
  [[nodiscard]] CheckReport check(const Settings& settings, MPI_Comm comm,
                                  double memory) const override {
    const Count members = settings[run_settings::kMembers];
    const Communicator team = team_for(members, settings[run_settings::kMemberRanks], comm);
    const Count teams = count_of_teams(members, settings[run_settings::kMemberRanks], comm);
    Console console(comm);
    CheckReport report;
    on_each_team(comm, team, [&] {
      Setup setup(settings, team, memory);
      setup.start();
      const std::optional<splitting::Plan> rate = splitting::possible_plan(setup);
      report = report_on_run(setup, console);
      if (members > 1 && std::isfinite(report.cell_steps)) {
        const double rounds = std::ceil(static_cast<double>(members) / static_cast<double>(teams));
        const double member_seconds =
            report.cell_step_seconds * report.cell_steps / static_cast<double>(members);
        report.text += report_row("Estimated total time", duration_text(rounds * member_seconds) +
                                                              " on " + ranks_text(size_of(comm)));
      }
      if (rate)
        report.text += '\n' + splitting::cost_report(setup, *rate, report.cell_step_seconds, comm);
    });
    return report;
  }

  RunState perform(Settings settings, MPI_Comm comm, const RunOptions& options) const override {
    return Run(std::move(settings), comm, options).advance();
  }
};

const Registration<Task, SingleRun> kRegistration("run", "a simulation");

}  // namespace
}  // namespace binodal

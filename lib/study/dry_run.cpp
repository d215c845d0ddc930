#include "study/dry_run.hpp"

#include <algorithm>

#include "diagnostics/run_monitor.hpp"
#include "files/checkpoints.hpp"
#include "run/step_timing.hpp"

namespace binodal {

DryRun warnings_and_work(Setup& setup, const Assessment& assessment) {
  DryRun found = {assessment.warnings(), assessment.steps() * assessment.runs() *
                                             static_cast<double>(setup.model.grid().count())};
  if (setup.solver.clock().step == 0) {  // later, each run speaks for itself
    std::ranges::move(RunMonitor(setup.model, setup.solver).start(),
                      std::back_inserter(found.warnings));
  }
  return found;
}

DryRun dry_run_from(Setup& setup, const std::optional<std::filesystem::path>& directory,
                    bool has_new_physics) {
  MPI_Comm comm = setup.model.grid().comm;
  const std::optional<DataFile> checkpoint =
      directory ? Checkpoints(*directory, comm).open(Checkpoints::Which::kLatest) : std::nullopt;
  if (checkpoint) {
    setup.restore(*checkpoint);
  } else {
    setup.start();
  }
  const Assessment assessment = setup.assess();
  if (has_new_physics) assessment.refuse_unstable_step();
  setup.refuse_endless();
  return warnings_and_work(setup, assessment);
}

std::string refusal_of(const Setup& setup, const Assessment& assessment) {
  try {
    assessment.refuse_unstable_step();
    setup.refuse_endless();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

CheckReport report_on_run(Setup& setup, Console& console) {
  const Grid& grid = setup.model.grid();
  const auto cells = static_cast<double>(grid.count());
  const Assessment assessment = setup.assess();
  CheckReport report;
  static_cast<DryRun&>(report) = warnings_and_work(setup, assessment);
  report.settings = setup.settings.to_text();
  const double step_seconds = time_a_step(setup, console);
  report.cell_step_seconds = step_seconds / cells;
  report.text = assessment.cell_report() + assessment.box_report() +
                assessment.cost_report({cells, grid.ranks, setup.memory_needed, step_seconds});
  report.refusal = refusal_of(setup, assessment);
  return report;
}

}  // namespace binodal

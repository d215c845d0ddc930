// Two small grids stand in for the large one. The case's own box with coarse cells gives the range
// of the initial state, and the memory and time of a cell. That state, copied to as many cells of
// the true size, gives the step and the resolution.
#include "study/large_grid.hpp"

#include <algorithm>
#include <binodal/initial_state.hpp>

#include "base/quantity_text.hpp"
#include "base/reduce.hpp"
#include "base/roll_call.hpp"
#include "base/text.hpp"
#include "run/run_settings.hpp"
#include "run/step_timing.hpp"
#include "settings/catalogue.hpp"
#include "settings/editor.hpp"
#include "settings/values.hpp"
#include "study/task.hpp"

namespace binodal {
namespace {

using Cells = std::vector<Count>;

double product_of(const Cells& cells) {
  double product = 1;
  for (const Count count : cells) product *= static_cast<double>(count);
  return product;
}

/// Enough to outgrow the caches, as the large grid does.
Cells fewer(Cells cells) {
  constexpr double kMostCells = 4e5;
  while (product_of(cells) > kMostCells) {
    Count& longest = *std::ranges::max_element(cells);
    longest -= (longest + 9) / 10;
  }
  return cells;
}

Settings with_coarse_cells(Settings settings, const Cells& few) {
  settings.assign("grid.cells", format_value(few));
  settings.assign("time.safety", "1e-3");  // interfaces are jumps here, and must outlast the timing
  settings.assign("initial.balanced", "default");
  return settings;
}

/// Solids and measurements would not fit that box, and do not change the step.
Settings with_small_box(Settings settings, const Cells& few,
                        const std::vector<std::string>& measurements) {
  const auto cells = settings.get<Cells>("grid.cells");
  auto length = settings.get<std::vector<double>>("grid.length");
  for (std::size_t axis = 0; axis < few.size(); ++axis) {
    length[axis] *= static_cast<double>(few[axis]) / static_cast<double>(cells[axis]);
  }
  settings.assign("grid.cells", format_value(few));
  settings.assign("grid.length", format_value(length));
  settings.assign("initial.balanced", "default");
  for (const auto& [name, declared] : declared_settings()) {
    const bool is_of_solids = name.starts_with("solid.") || name.starts_with("wall.solid.");
    if (is_of_solids && settings.is_given(name)) settings.assign(name, "default");
  }
  for (const std::string& name : measurements) settings.assign(name + ".every", "0");
  return settings;
}

/// The state of a grid with as many cells, with some of its fluid in place of its solids.
class CopiedState final : public InitialState {
 public:
  explicit CopiedState(Setup& source) : grid_(source.model.grid()), from_(source.solver.fields()) {}

  void fill(const FieldArrays<double>& fields) const override {
    Index fluid = 0;
    while (grid_.is_solid(fluid)) ++fluid;
    for (Index i = 0; i < grid_.local.count(); ++i) {
      if (!grid_.is_solid(i)) fluid = i;
      fields.density[i] = from_.density[fluid];
      fields.temperature[i] = from_.temperature[fluid];
      for (int axis = 0; axis < grid_.dimension; ++axis) {
        fields.velocity[axis][i] = from_.velocity[axis][fluid];
      }
    }
    if (grid_.staggered) soften(fields.density);
  }

 private:
  /// On these cells an interface is a jump, which at a high ratio would limit the step by itself.
  /// So a slab with the same two densities and gentle edges takes its place.
  void soften(double* density) const {
    constexpr double kGreatestJump = 20;
    const auto [least, most] = std::ranges::minmax(std::span(density, grid_.local.count()));
    if (most < kGreatestJump * least) return;
    const auto axis = std::ranges::max_element(grid_.cells) - grid_.cells.begin();
    const auto cells = static_cast<double>(grid_.cells[axis]);
    grid_.local.for_each([&, least = least, most = most](const Index3& cell, Index i) {
      const double from_middle = std::abs(2 * (static_cast<double>(cell[axis]) + 0.5) / cells - 1);
      density[i] = least * std::pow(most / least, std::clamp(1.125 - 1.25 * from_middle, 0.0, 1.0));
    });
  }

  const Grid& grid_;
  FieldArrays<const double> from_;
};

/// Each rank has small grids of its own, so that they load the machine as the run would.
CheckReport scale_up(const Settings& settings, MPI_Comm world, double memory) {
  const double cells = product_of(settings.get<Cells>("grid.cells"));
  const Cells few = fewer(settings.get<Cells>("grid.cells"));
  Setup coarse(with_coarse_cells(settings, few), MPI_COMM_SELF, memory);
  coarse.start();
  Settings small_box = with_small_box(settings, few, coarse.observers.names());
  if (coarse.model.grid().staggered) small_box.assign("grid.layout", "staggered");
  Setup fine(small_box, MPI_COMM_SELF, memory);
  fine.solver.start(CopiedState(coarse));
  const Assessment assessment = fine.assess();

  CheckReport report;
  Console console(world);
  const int ranks = size_of(world);
  if (settings[kCommand] == "run")
    report.cell_steps = assessment.runs() * cells * assessment.steps();
  report.cell_step_seconds = time_a_step(coarse, console) / product_of(few) / ranks;
  const RunCost cost = {cells, ranks, coarse.memory_needed * cells / product_of(few),
                        report.cell_step_seconds * cells};
  report.text = assessment.cell_report() + assessment.cost_report(cost) +
                report_row("Scaled from", cells_text(coarse.model.grid(), " x ") + " cells, at " +
                                              rounded(cost.step_seconds, 2) +
                                              " s for a step of the whole grid");
  for (const char* name : {"grid.cells", "time.safety", "initial.balanced"}) {
    coarse.settings.assign(
        name, settings.is_given(name) ? SettingsEditor::stated_value(settings, name) : "default");
  }
  if (const double speed = fine.model.fluid().terms.lag_speed; speed > 0) {
    if (!settings.is_given("solver.lag_speed"))
      SettingsEditor::compute(coarse.settings, "solver.lag_speed", speed);
  }
  report.settings = coarse.settings.to_text();
  report.refusal = refusal_of(coarse, assessment);
  return report;
}

}  // namespace

void refuse_fields_beyond(const Settings& settings, MPI_Comm comm, double memory) {
  const auto cells = settings.get<Cells>("grid.cells");
  const double bytes_a_cell = sizeof(double) * (2 + static_cast<double>(cells.size()));
  memory = all_reduced(memory, MPI_MIN, comm);
  if (bytes_a_cell * product_of(cells) / size_of(comm) <= memory) return;
  Settings copy = settings;
  copy.assign("grid.layout", "staggered");   // which admits every boundary
  static_cast<void>(read_grid(copy, comm));  // more nodes are no cure for the index range
  refuse_grid_size(settings, "the run needs more than the " + size_text(memory) +
                                 " of memory that each rank has. Use more nodes or fewer cells");
}

CheckReport scaled_report(const Settings& settings, const GridTooLarge& refusal, MPI_Comm comm,
                          double memory) {
  CheckReport report;
  try {
    by_teams(comm, MPI_COMM_SELF, [&] { report = scale_up(settings, comm, memory); });
  } catch (const InputError& error) {
    throw InputError(std::string(refusal.what()) +
                     "\nNor can its cost be scaled from a small grid, where " + error.what());
  }
  report.warnings = {"a launch here would be refused: " + std::string(refusal.what()) +
                     ". The report is scaled from a small grid, and other warnings may be missing"};
  return report;
}

}  // namespace binodal

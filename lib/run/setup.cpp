#include "run/setup.hpp"

#include <algorithm>
#include <binodal/error.hpp>

#include "base/launcher.hpp"
#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "diagnostics/unused_settings.hpp"
#include "files/disk.hpp"
#include "fluid/initial_formulas.hpp"
#include "grid/decomposition.hpp"
#include "grid/grid_settings.hpp"
#include "rhs/lag.hpp"
#include "run/boundary_record.hpp"
#include "run/history.hpp"
#include "run/machine.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "run/snapshot_content.hpp"
#include "settings/editor.hpp"
#include "settings/petsc_options.hpp"
#include "stepping/initial_fluctuations.hpp"

namespace binodal {
namespace {

using namespace run_settings;

void refuse_beyond_memory(const Settings& settings, double needed, double available) {
  if (needed <= available) return;
  settings.refuse("grid.cells", "the run needs " + size_text(needed) +
                                    " of memory a rank, and each has " + size_text(available) +
                                    ". Use more nodes or fewer cells");
}

double memory_within(double available, const Model& model, const Observers& observers) {
  const Grid& grid = model.grid();
  const double output_buffer = sizeof(double) * static_cast<double>(grid.local.count());
  double needed = Solver::memory_needed(model) + observers.memory_needed() + output_buffer +
                  fluctuations_memory_needed(model);
  try {
    collectively(grid.comm, [&] { refuse_beyond_memory(model.settings(), needed, available); });
  } catch (const InputError& error) {
    throw GridTooLarge(error.what());
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &needed, 1, MPI_DOUBLE, MPI_SUM, grid.comm));
  return needed;
}

void refuse_other_fields(std::vector<std::string> saved, const Settings& before,
                         const Model& model) {
  std::vector<std::string> differing;
  for (const StateFields::Entry& field : model.state_fields()) {
    if (std::erase(saved, field.name) == 0) differing.push_back("add " + field.name);
  }
  for (const std::string& name : saved) differing.push_back("drop " + name);
  if (differing.empty()) return;
  const bool lag_changes = before.get<bool>(kLagSetting) != model.settings().get<bool>(kLagSetting);
  model.settings().refuse(lag_changes ? kLagSetting : "physics.terms",
                          "the state's fields cannot change on resume, and this would " +
                              joined(differing, ", ") +
                              ". A new run can start from a snapshot, with initial.shape = file");
}

SmoothState state_in_history(const Model& model, const std::vector<double>& row) {
  const Grid& grid = model.grid();
  const std::vector<std::string> columns = history_columns(model);
  const auto value = [&](const char* name) {
    return row.at(std::ranges::find(columns, name) - columns.begin());
  };
  return {.density_mean =
              value("mass") / (grid.cell_volume() * static_cast<double>(grid.fluid_count())),
          .density_min = value("density_min"),
          .density_max = value("density_max"),
          .temperature_mean = value("temperature_mean"),
          .is_uniform = value("density_min") == value("density_max") &&
                        value("temperature_max") < (1 + 1e-9) * value("temperature_min")};
}

void warn_of_other_lag_speed(const DataFile& checkpoint, const Model& model) {
  if (!checkpoint.has_attribute("lag_speed")) return;
  const double ratio = model.fluid().terms.lag_speed / checkpoint.attribute<double>("lag_speed");
  if (std::abs(ratio - 1) < 0.01) return;
  model.settings().warn(kLagSpeedSetting,
                        "it changes by a factor of " + rounded(ratio, 3) +
                            ", and the stress and the heat flux jump by up to as much. The flow "
                            "must settle again before it is measured");
}

/// Looks at what another initial state has filled in, before the solver takes it.
class Inspected final : public InitialState {
 public:
  explicit Inspected(const Model& model)
      : model_(model), state_(make_initial_state(model.context())) {}

  void fill(const FieldArrays<double>& fields) const override {
    state_->fill(fields);
    warn_of_dropped_temperature(model_, fields.temperature);
  }

 private:
  const Model& model_;
  std::unique_ptr<InitialState> state_;
};

}  // namespace

Block state_block(const Model& model) {
  Grid shifted = model.state_grid();
  for (int axis = 0; axis < shifted.dimension; ++axis) {
    if (model.state_decomposition().start(axis, 0) == 0) continue;
    ++shifted.cells[axis];
    ++shifted.local.start[axis];
  }
  return local_block(shifted);
}

Setup::Setup(const Settings& given, MPI_Comm comm, double memory)
    : settings(SettingsEditor::unused(given)),
      model(settings, comm),
      model_inputs(SettingsEditor::names_read(settings)),
      observers(model.context()),
      snapshot_content(content_of_snapshots(model)),
      memory_needed(memory_within(memory, model, observers)),
      solver(model),
      flows(model.grid()) {
  collectively(comm, refuse_misspelt_petsc_options);
  collectively(comm, refuse_unconnected_tasks);
  ignore_overruled_settings(model);
}

void Setup::start() {
  solver.start(Inspected(model));
  if (starts_with_fluctuations(settings)) {
    smooth_history = history_row(model, solver);
    add_fluctuations_of_added_fields(model, solver);
    solver.amend([&](const FieldArrays<double>& fields) { add_fluctuations(model, fields); });
  }
  warn_of_recomputed(settings);
  warnings = unused_settings(model);
}

void Setup::save(const DataFile& checkpoint) {
  static_cast<void>(solver.fields());  // throws if the state is unphysical
  const Clock& clock = solver.clock();
  checkpoint.set_attribute("step", clock.step);
  checkpoint.set_attribute("time", clock.time);
  checkpoint.set_attribute("dt", clock.dt);
  checkpoint.set_attribute("time_error", clock.time_error);
  checkpoint.set_attribute("settings", settings.to_text());
  checkpoint.describe(model.grid());
  if (const double speed = model.fluid().terms.lag_speed; speed > 0) {
    checkpoint.set_attribute("lag_speed", speed);
  }
  const DataGroup conserved = checkpoint.add_group("conserved");
  for (int field = 0; field < model.state_fields().count(); ++field) {
    conserved.write(model.state_fields()[field].name, state_block(model),
                    solver.state_field(field).data());
  }
  if (has_boundary_record(model.grid()))
    save_boundaries(checkpoint.add_group("boundaries"), model, solver, flows);
  if (model.grid().staggered) {
    checkpoint.write("internal_energy", local_block(model.grid()), solver.internal_energy().data());
  }
  observers.save(checkpoint.add_group("observers"));
}

void Setup::restore(const DataFile& checkpoint) {
  const Settings before = parse_saved(checkpoint.attribute<std::string>("settings"));
  if (model.grid().staggered) refuse_other_boundaries(before, model);
  const DataGroup conserved = checkpoint.group("conserved");
  refuse_other_fields(conserved.datasets(), before, model);
  warn_of_other_lag_speed(checkpoint, model);
  // -da_grid_x and the like change the grid after the settings have been compared.
  if (checkpoint.shape("conserved/density") != state_block(model).whole) {
    settings.refuse("grid.cells", "the grid cannot change on resume");
  }
  for (int field = 0; field < model.state_fields().count(); ++field) {
    conserved.read(model.state_fields()[field].name, state_block(model),
                   solver.state_field(field).data());
  }
  if (has_boundary_record(model.grid()))
    restore_boundaries(checkpoint.group("boundaries"), model, solver, flows);
  if (model.grid().staggered) {
    std::vector<double> saved(model.grid().local.count());
    checkpoint.read("internal_energy", local_block(model.grid()), saved.data());
    solver.keep_internal_energy(saved);
  }
  // An isothermal run's energy has parted from its temperature.
  if (before.get<bool>("fluid.isothermal") && !settings.get<bool>("fluid.isothermal")) {
    solver.impose_temperature(before.get<double>("initial.temperature"));
  }
  try {
    solver.resume({.step = checkpoint.attribute<Count>("step"),
                   .time = checkpoint.attribute<double>("time"),
                   .dt = checkpoint.attribute<double>("dt"),
                   .time_error = checkpoint.attribute<double>("time_error")});
    static_cast<void>(solver.fields());
  } catch (const UnphysicalError& error) {
    throw InputError(std::string("the checkpoint's state is impossible with these settings: ") +
                     error.what());
  }
  first_clock = solver.clock();
  warnings = unused_settings(model, &before);
}

Assessment Setup::assess() {
  const Grid& grid = model.grid();
  double disk_free = 0;
  on_first_rank(grid.comm, [&] { disk_free = disk_available(settings[kDirectory]); });
  check_mpi(MPI_Bcast(&disk_free, 1, MPI_DOUBLE, 0, grid.comm));
  const std::vector<double> row =
      smooth_history.empty() ? history_row(model, solver) : smooth_history;
  return {model,
          solver,
          {.state = state_in_history(model, row),
           .first_clock = first_clock,
           .warnings = warnings,
           .measurements = observers.names(),
           .awaits_event = observers.await_event(),
           .flows_per_depth = flows_per_depth(grid),
           .snapshot_bytes_a_cell = snapshot_bytes_a_cell(),
           .disk_free = disk_free}};
}

double Setup::snapshot_bytes_a_cell() const {
  return static_cast<double>(snapshot_content.datasets.size()) *
         (snapshot_content.precision == Precision::kSingle ? 4 : 8);
}

void Setup::refuse_endless() const {
  if (settings.find<Count>("time.steps") || settings.find<double>("time.end") ||
      settings.find(kWallBudget) || observers.await_event()) {
    return;
  }
  throw InputError("the run has no end: give time.steps or time.end");
}

}  // namespace binodal

#include "run/recorder.hpp"

#include <cmath>
#include <utility>

#include "base/timed.hpp"
#include "files/layout.hpp"
#include "fluid/summary.hpp"
#include "run/history.hpp"
#include "run/run_settings.hpp"

namespace binodal {

using namespace run_settings;

void write_description(const std::filesystem::path& directory, const Model& model) {
  const FluidSummary fluid(model.settings(), *model.fluid().eos, model.fluid().kappa_curve());
  on_first_rank(model.grid().comm, [&] {
    replace_file(directory / layout::kSettings, model.settings().to_text(), Durability::kPowerCut);
    replace_file(directory / layout::kFluid, fluid.json());
  });
}

Recorder::Recorder(Setup& setup, const RunMonitor& monitor, RunDirectory& directory,
                   Count last_kept_step)
    : setup_(setup),
      monitor_(monitor),
      clock_(setup.solver.clock()),
      directory_(directory),
      snapshots_(directory.root(), setup.model.grid(), setup.snapshot_content, last_kept_step),
      history_(directory.series("history", history_columns(setup.model))),
      history_every_(setup.settings[kHistoryEvery]),
      snapshot_every_(setup.settings[kSnapshotEvery]),
      snapshot_interval_(setup.settings.find(kSnapshotInterval).value_or(INFINITY)),
      intervals_recorded_(intervals_reached()) {
  if (const auto columns = setup.flows.columns(); !columns.empty()) {
    flows_ = &directory.series("flows", columns);
  }
  setup.observers.open(directory);
}

double Recorder::intervals_reached() const {
  constexpr double kRounding = 1e-12;  // so that ten steps of 1e-12 s reach 1e-11 s
  return std::floor(clock_.time / snapshot_interval_ * (1 + kRounding));
}

void Recorder::write_history() {
  static_cast<void>(setup_.solver.fields());  // charged to the primitives
  const Timed timed(Work::kMeasurements);
  history_.append(clock_, history_row(setup_.model, setup_.solver));
  if (flows_ != nullptr) flows_->append(clock_, setup_.flows.next_row(setup_.solver));
}

void Recorder::write_snapshot() {
  const FieldArrays<const double>& fields = setup_.solver.fields();
  const Timed timed(Work::kOutput);
  snapshots_.write(clock_, fields);
}

void Recorder::record_first() {
  write_history();
  setup_.observers.sample(setup_.solver);
  write_snapshot();
}

void Recorder::record() {
  if (is_multiple(clock_.step, history_every_)) write_history();
  setup_.observers.sample(setup_.solver);
  const double earlier = std::exchange(intervals_recorded_, intervals_reached());
  if (is_multiple(clock_.step, snapshot_every_) || intervals_recorded_ > earlier) write_snapshot();
}

// The checkpoint does not know of these rows, so a run that is extended drops them, and has the
// series of one that never stopped.
void Recorder::record_last() {
  if (!setup_.observers.event()) setup_.observers.sample(setup_.solver, true);
  const bool has_row =
      ask_first_rank(setup_.model.grid().comm, [&] { return history_.last_step() == clock_.step; });
  if (!has_row) write_history();
  if (!snapshots_.has(clock_.step)) write_snapshot();
}

void Recorder::write_checkpoint(bool shortened) {
  const Timed timed(Work::kOutput);
  Checkpoints(directory_.root(), setup_.model.grid().comm).write([&](const DataFile& file) {
    setup_.save(file);
    monitor_.save(file);
    file.set_attribute("shortened", Count{shortened ? 1 : 0});
    directory_.save(file.add_group("series"));
  });
}

void Recorder::publish(RunState state, const std::string& reason) {
  const Timed timed(Work::kOutput);
  directory_.flush();
  snapshots_.list();
  const Status status = {state,
                         clock_.step,
                         clock_.time,
                         reason,
                         setup_.observers.write(directory_),
                         monitor_.warnings()};
  on_first_rank(setup_.model.grid().comm, [&] { write_status(directory_.root(), status); });
}

}  // namespace binodal

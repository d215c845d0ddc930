// Everything that a run writes, and when. Every call is collective.
#pragma once

#include "diagnostics/run_monitor.hpp"
#include "files/checkpoints.hpp"
#include "files/directory.hpp"
#include "files/status.hpp"
#include "run/setup.hpp"

namespace binodal {

/// Writes settings.ini and fluid.json.
void write_description(const std::filesystem::path& directory, const Model& model);

class Recorder {
 public:
  /// Keeps the snapshots up to `last_kept_step`, and the rows that `directory` has been told of.
  Recorder(Setup& setup, const RunMonitor& monitor, RunDirectory& directory, Count last_kept_step);

  /// For a new run: the first state.
  void record_first();
  /// After each step: whatever is due.
  void record();
  /// After the last checkpoint: the last state, unless it was due anyway.
  void record_last();

  /// `shortened` tells that the last step was cut short to land on time.end.
  void write_checkpoint(bool shortened);
  /// Brings the series, the observers' files, fields.xdmf and status.ini up to date.
  void publish(RunState state, const std::string& reason = {});

 private:
  /// How many multiples of output.interval the time has reached.
  [[nodiscard]] double intervals_reached() const;
  void write_history();
  void write_snapshot();

  Setup& setup_;
  const RunMonitor& monitor_;
  const Clock& clock_;
  RunDirectory& directory_;
  Snapshots snapshots_;
  CsvSeries& history_;
  CsvSeries* flows_ = nullptr;  ///< if the grid has any
  Count history_every_;
  Count snapshot_every_;
  double snapshot_interval_;
  double intervals_recorded_;
};

}  // namespace binodal

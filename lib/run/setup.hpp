// All of a run that lives in memory. Building it checks the settings and writes no file.
#pragma once

#include "diagnostics/assessment.hpp"
#include "files/snapshots.hpp"
#include "run/flow_series.hpp"
#include "run/observers.hpp"
#include "stepping/solver.hpp"

namespace binodal {

/// This rank's part of a conserved field, which has a layer more than the grid beyond each open low
/// side.
Block state_block(const Model& model);

/// Every call is collective.
struct Setup {
  /// Refuses, before it allocates the grid, a run that needs more than `memory` bytes on this rank.
  Setup(const Settings& given, MPI_Comm comm, double memory);

  /// Sets the state from initial.shape, the formulas and initial.fluctuations.
  void start();
  /// Stores the clock, the conserved fields and the observers' state, if the state is physical.
  void save(const DataFile& checkpoint);
  /// Sets the clock and the conserved fields.
  void restore(const DataFile& checkpoint);
  /// Throws InputError if nothing but a signal would ever stop the run.
  void refuse_endless() const;
  /// Judges the run from the present state on.
  [[nodiscard]] Assessment assess();
  /// It does not communicate.
  [[nodiscard]] double snapshot_bytes_a_cell() const;

  Settings settings;
  Model model;
  std::set<std::string> model_inputs;  ///< the settings that building the model has read
  Observers observers;
  SnapshotContent snapshot_content;
  double memory_needed;  ///< bytes, on all ranks together
  Solver solver;
  FlowSeries flows;
  // From start() or restore():
  Clock first_clock;
  std::vector<double> smooth_history;  ///< the row before any initial fluctuations; else empty
  std::vector<std::string> warnings;   ///< about the settings
};

}  // namespace binodal

// One simulation from its first state or its checkpoint to its end. Every call is collective.
#pragma once

#include <binodal/simulation.hpp>

#include "base/roll_call.hpp"
#include "run/progress.hpp"
#include "run/recorder.hpp"
#include "run/stop_signals.hpp"

namespace binodal {

class Resumption;

struct RunOptions {
  bool resumes = false;
  bool needs_end = true;  ///< false where a program decides how far to go
  // For a member of an ensemble:
  std::string label = {};             ///< starts its lines; the ensemble gives the first warnings
  std::optional<double> memory = {};  ///< the bytes that a rank may take
};

/// Takes output.overwrite out of the settings, so that it is not saved.
RunDirectory::Use use_of_directory(Settings& settings, bool resumes);

/// "64 x 64 cells on 2 ranks, writing to ..."
std::string opening_line(const Grid& grid, const std::filesystem::path& root);

class Run {
 public:
  /// Nothing is written until the settings and the state have been accepted.
  Run(Settings settings, MPI_Comm comm, const RunOptions& options = {});

  /// Takes up to `steps` steps, and completes the files if the run is then over.
  RunState advance(Count steps = std::numeric_limits<Count>::max());
  /// Writes a checkpoint and the results so far.
  void checkpoint();

  [[nodiscard]] Setup& setup() const { return *setup_; }

 private:
  void admit(const RunOptions& options, bool has_new_physics);
  void start_monitor(const RunOptions& options, const std::optional<Resumption>& resumption);
  void restore_observers(const Resumption& resumption);
  void begin_recording(const std::optional<Resumption>& resumption);
  [[nodiscard]] bool is_over() const;
  void step();
  void check_state();
  void handle_signals(const SignalStatus& status);
  void save_state();
  void publish();
  void conclude();
  /// Runs `work`; if that throws, the run has failed and status.ini says why.
  void failing_cleanly(const std::function<void()>& work);

  MPI_Comm comm_;
  RollCall roll_call_;
  Console console_;
  StopSignals signals_;
  std::unique_ptr<Setup> setup_;
  std::unique_ptr<RunMonitor> monitor_;
  std::unique_ptr<RunDirectory> directory_;
  std::unique_ptr<Recorder> recorder_;
  std::unique_ptr<Progress> progress_;

  RunState state_ = RunState::kRunning;
  std::string interruption_;  ///< its cause
  Count checkpoint_every_ = 0;
  double end_time_ = 0;
  bool shortened_ = false;  ///< whether time.end cut the last step short
  Count saved_step_ = -1;
  // Wall times, equal on all ranks.
  double saved_at_ = 0;
  double saving_takes_ = 0;
  double publishing_takes_ = 0;
  double publish_at_ = 0;
  double flush_at_ = 0;
};

}  // namespace binodal

// Follows paths through the real dynamics, on one team of ranks. Every call is collective.
#pragma once

#include <binodal/progress_coordinate.hpp>
#include <cmath>
#include <functional>

#include "run/stop_signals.hpp"
#include "study/splitting/event_detector.hpp"
#include "study/splitting/noise_history.hpp"
#include "study/splitting/plan.hpp"
#include "study/splitting/states.hpp"

namespace binodal::splitting {

/// What has become of a path. All doubles, so that it can be stored as numbers.
struct Outcome {
  /// The greatest progress since it was in the basin within the window: infinite for the event, and
  /// minus that if it never was there.
  double score = -INFINITY;
  double is_early = 0;  ///< it had the event without having been in the basin
  double is_unphysical = 0;
  double crossing = 0;  ///< the step at which it passed the level
  double duration = 0;  ///< from the basin to the event, s
  double steps = 0;     ///< that it has cost
  // At the start of the window:
  double dt = 0;
  double density = 0;
  double temperature = 0;
};

class Propagator {
 public:
  /// Refuses a case that has no steady rate. The solver then holds the initial state.
  Propagator(const Settings& settings, MPI_Comm team, double memory);

  /// Runs the initial state without noise, for the settling time.
  State relax();
  /// Makes the plan and the coordinate from the solver's state, which should be that one.
  void plan_from_state();
  /// A few sums that tell the initial state from another.
  std::vector<double> fingerprint();

  /// Runs the initial state for the settling time, and returns it with the progress at some later
  /// looks. None if it has the event.
  std::optional<std::pair<State, std::vector<double>>> settle(const NoiseHistory& noise);
  /// Returns the core, or none if the path has the event before it.
  std::optional<State> run_tail(const State& root, const NoiseHistory& noise);

  /// Is shown the progress at each look, while the solver holds that state.
  using Visitor = std::function<void(double)>;
  /// Runs a path from its core to its end. It is in the basin where its progress is at most
  /// `basin`. Once its score passes `level`, all further noise is that of its last move.
  Outcome follow(const State& core, NoiseHistory noise, double basin, double level = INFINITY,
                 const Visitor& visit = {});

  /// Goes on with the path that follow() has just brought to the event, and says whether it still
  /// has the event some relaxation times later.
  bool event_lasts(const NoiseHistory& noise);

  [[nodiscard]] Setup& setup() { return setup_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const EventDetector& events() const { return events_; }
  /// All that this team has taken.
  [[nodiscard]] Count steps() const { return steps_; }

 private:
  void step(std::optional<Count> noise);
  std::optional<std::string> look_for_event();
  double progress();

  Setup setup_;
  State initial_;
  EventDetector events_;
  Plan plan_;
  std::unique_ptr<ProgressCoordinate> coordinate_;
  StopSignals signals_;
  std::optional<double> wall_budget_;
  Count steps_ = 0;
  Count event_step_ = 0;  ///< of the last path that had it
};

}  // namespace binodal::splitting

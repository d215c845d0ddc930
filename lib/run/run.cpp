#include "run/run.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/quantity_text.hpp"
#include "base/reduce.hpp"
#include "base/text.hpp"
#include "diagnostics/assessment.hpp"
#include "diagnostics/openings.hpp"
#include "grid/grid_settings.hpp"
#include "run/machine.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "settings/sweep_axes.hpp"

namespace binodal {
namespace {

using namespace run_settings;
using Use = RunDirectory::Use;

double agreed_wall_time(MPI_Comm comm) { return all_reduced(wall_time(), MPI_MAX, comm); }

}  // namespace

Use use_of_directory(Settings& settings, bool resumes) {
  const bool overwrites = settings[kOverwrite];
  settings.assign(kOverwrite.name(), "default");
  if (resumes) return Use::kResume;
  return overwrites ? Use::kOverwrite : Use::kNew;
}

std::string opening_line(const Grid& grid, const std::filesystem::path& root) {
  return cells_text(grid, " x ") + " cells on " + ranks_text(grid.ranks) + ", writing to " +
         root.string();
}

Run::Run(Settings settings, MPI_Comm comm, const RunOptions& options)
    : comm_(comm), roll_call_(comm), console_(comm, options.label), signals_(comm) {
  if (settings[kMembers] > 0) settings.refuse(kMembers, "a Simulation is a single run");
  if (!swept_names(settings).empty()) throw InputError("a Simulation is a single run, not a sweep");
  const std::filesystem::path root = settings[kDirectory];
  const Use use = use_of_directory(settings, options.resumes);
  RunDirectory::check(root, use, comm);

  std::optional<Resumption> resumption;
  if (options.resumes) {
    directory_ = std::make_unique<RunDirectory>(root, use, comm);
    resumption.emplace(root, settings, comm);
    if (const auto& checkpoint = resumption->checkpoint()) {
      keep_computed(checkpoint->attribute<std::string>("settings"), settings);
    }
  }
  const double memory = options.memory ? *options.memory : memory_available(comm);
  setup_ = std::make_unique<Setup>(settings, comm, memory);
  if (resumption) resumption->compare_with(*setup_);
  if (resumption && resumption->checkpoint()) {
    setup_->restore(*resumption->checkpoint());
    admit(options, resumption->changes_physics());
  } else {
    setup_->start();
    admit(options, true);
  }
  start_monitor(options, resumption);

  if (!directory_) directory_ = std::make_unique<RunDirectory>(root, use, comm);
  console_.say(opening_line(setup_->model.grid(), root));
  for (const std::string& text : reservoir_texts(setup_->model)) {
    if (options.label.empty()) console_.say("Reservoir " + text);
  }
  if (const auto text = flows_per_depth(setup_->model.grid()); text && options.label.empty()) {
    console_.say("Flows and totals are " + *text);
  }
  checkpoint_every_ = setup_->settings[kCheckpointEvery];
  end_time_ = setup_->settings.find<double>("time.end").value_or(INFINITY);
  failing_cleanly([&] { begin_recording(resumption); });
  progress_ = std::make_unique<Progress>(setup_->model.context(), setup_->solver.clock(), console_);
}

// A step that the run has lived with is not refused, or an interruption could end it for good.
void Run::admit(const RunOptions& options, bool has_new_physics) {
  const Assessment assessment = setup_->assess();
  if (has_new_physics) assessment.refuse_unstable_step();
  if (options.needs_end) setup_->refuse_endless();
  if (!options.label.empty()) return;
  for (const std::string& warning : assessment.warnings()) console_.warn(warning);
}

void Run::start_monitor(const RunOptions& options, const std::optional<Resumption>& resumption) {
  monitor_ = std::make_unique<RunMonitor>(setup_->model, setup_->solver);
  if (resumption && resumption->checkpoint() && monitor_->restore(*resumption->checkpoint()) &&
      !resumption->changes_physics()) {
    return;
  }
  if (resumption && resumption->changes_model()) monitor_->forget_warnings();
  for (const std::string& warning : monitor_->start()) {
    if (options.label.empty() || setup_->solver.clock().step > 0) console_.warn(warning);
  }
}

void Run::restore_observers(const Resumption& resumption) {
  Observers& observers = setup_->observers;
  const Clock& clock = setup_->solver.clock();
  const DataGroup saved = resumption.checkpoint()->group("observers");
  for (const std::string& name : observers.restore(saved, clock, resumption.changes())) {
    console_.warn("the averages of " + name + " start afresh, since its settings have changed");
  }
  const std::vector<std::string> mixed = observers.averaging(setup_->settings, clock.step);
  if (resumption.changes_model() && !mixed.empty()) {
    console_.warn("the averages of " + joined(mixed, ", ") +
                  " go on, and mix the old physics with the new");
  }
  observers.sample(setup_->solver);  // for those that have been added
}

void Run::begin_recording(const std::optional<Resumption>& resumption) {
  if (resumption) resumption->commit(console_);
  write_description(directory_->root(), setup_->model);
  if (!resumption || !resumption->checkpoint()) {
    recorder_ = std::make_unique<Recorder>(*setup_, *monitor_, *directory_, -1);
    recorder_->record_first();
  } else {
    const DataFile& saved = *resumption->checkpoint();
    const Clock& clock = setup_->solver.clock();
    directory_->restore(saved.group("series"), clock.step);
    recorder_ =
        std::make_unique<Recorder>(*setup_, *monitor_, *directory_, resumption->last_kept_step());
    restore_observers(*resumption);
    shortened_ = saved.attribute<Count>("shortened") != 0;
    if (!resumption->changes_anything()) saved_step_ = clock.step;
    if (clock.step > setup_->settings.find<Count>("time.steps").value_or(clock.step) ||
        clock.time - clock.dt > end_time_) {
      console_.warn("the run is already past that end, and stays where it is");
    }
  }
  saved_at_ = agreed_wall_time(comm_);
  save_state();
  publish();
}

bool Run::is_over() const {
  return setup_->solver.at_end() || setup_->observers.event() || !interruption_.empty();
}

RunState Run::advance(Count steps) {
  if (state_ != RunState::kRunning) return state_;
  failing_cleanly([&] {
    for (; steps > 0 && !is_over(); --steps) {
      step();
      if (signals_.is_due() && !is_over()) handle_signals(signals_.poll());
    }
    setup_->solver.check_steps();
    if (is_over()) conclude();
  });
  return state_;
}

void Run::step() {
  Solver& solver = setup_->solver;
  const Clock& clock = solver.clock();
  // The state before a shortened step is kept, for a resume that moves the end on.
  const bool near_end = clock.dt == 0 || clock.time + 4 * clock.dt >= end_time_;
  const double planned = near_end ? solver.next_dt() : 0;
  if (end_time_ - clock.time < planned * (1 - 1e-7)) save_state();
  try {
    solver.step();
  } catch (const StepRefused& error) {
    save_state();
    publish();
    throw InputError(std::string(error.what()) +
                     "\nThe run has stopped before that, with a checkpoint. "
                     "Give another formula to: " +
                     resume_command(directory_->root()));
  }
  shortened_ = near_end && clock.dt != planned;

  recorder_->record();
  if (monitor_->is_due()) check_state();
  if (is_multiple(clock.step, checkpoint_every_) && !is_over()) {
    save_state();
    publish();
  }
}

void Run::check_state() {
  const std::vector<std::string> fresh = monitor_->check();
  for (const std::string& warning : fresh) console_.warn(warning);
  if (!is_over()) monitor_->stop_at_collapse();
  if (!fresh.empty()) publish();
}

void Run::handle_signals(const SignalStatus& status) {
  setup_->solver.check_steps();
  const Settings& settings = setup_->settings;
  const double closing_takes = 2 * (saving_takes_ + publishing_takes_ + signals_.period());
  interruption_ = status.reason_to_stop(settings.find(kWallBudget), closing_takes);
  if (!interruption_.empty()) return;
  const double interval = settings[kWallInterval];
  const bool saves = status.continued || (interval > 0 && status.wall_time >= saved_at_ + interval);
  if (saves) save_state();
  if (saves || status.wall_time >= publish_at_) publish();
  if (status.wall_time >= flush_at_) {
    directory_->flush();
    flush_at_ = status.wall_time + 1;
  }
  progress_->update(setup_->solver.clock());
}

void Run::save_state() {
  const Count step = setup_->solver.clock().step;
  if (step == saved_step_) return;
  const double start = agreed_wall_time(comm_);
  recorder_->write_checkpoint(shortened_);
  saved_step_ = step;
  saved_at_ = agreed_wall_time(comm_);
  saving_takes_ = saved_at_ - start;
}

// The results are kept fresh for whoever reads them during the run, at a cost of under 1%.
void Run::publish() {
  const double start = agreed_wall_time(comm_);
  recorder_->publish(RunState::kRunning);
  publishing_takes_ = agreed_wall_time(comm_) - start;
  publish_at_ = start + std::max(10.0, 200 * publishing_takes_);
}

void Run::checkpoint() {
  if (state_ != RunState::kRunning) return;
  failing_cleanly([&] {
    save_state();
    publish();
  });
}

// The checkpoint comes first: after a signal, there may be time for nothing else. Nor does it
// then know of the check of the last state, so a run that goes on warns as one that never stopped.
void Run::conclude() {
  const std::string summary = progress_->summary(setup_->solver.clock());
  save_state();
  for (const std::string& warning : monitor_->check()) console_.warn(warning);
  if (!interruption_.empty()) {
    recorder_->publish(state_ = RunState::kInterrupted, interruption_);
    console_.say("Stopped by " + interruption_ + " at " + summary +
                 ", with a checkpoint. Continue with: " + resume_command(directory_->root()));
  } else {
    recorder_->record_last();
    const std::optional<std::string>& event = setup_->observers.event();
    recorder_->publish(state_ = event ? RunState::kEvent : RunState::kFinished, event.value_or(""));
    console_.say(event ? "Stopped at " + summary + ": " + *event : "Finished at " + summary);
  }
  setup_->solver.finish();
}

void Run::failing_cleanly(const std::function<void()>& work) {
  const SignalGuard guard;
  const auto with_way_out = [&](const std::string& message) {
    if (saved_step_ < 0) return message;
    return message + "\nThe last good checkpoint, of step " + std::to_string(saved_step_) +
           ", is kept for: " + resume_command(directory_->root());
  };
  // Whatever goes wrong in here must not hide the first error.
  const auto attempt = [](const std::function<void()>& report) {
    try {
      report();
      return true;
    } catch (const std::exception&) {
      return false;
    }
  };
  const auto mark_failed = [&](const std::string& reason) {
    state_ = RunState::kFailed;
    const Clock& clock = setup_->solver.clock();
    if (rank_in(comm_) != 0) return;
    attempt([&] {
      write_status(directory_->root(),
                   {state_, clock.step, clock.time, reason, {}, monitor_->warnings()});
    });
  };

  try {
    work();
  } catch (const UnphysicalError& error) {
    // If all ranks have met this one, they can still write what led up to it.
    state_ = RunState::kFailed;
    const bool together = roll_call_.all_answer();
    const std::string reason = error.what() + monitor_->cures(error);
    if (!together || !recorder_ || !attempt([&] { recorder_->publish(state_, reason); })) {
      mark_failed(reason);
    }
    throw UnphysicalError(with_way_out(reason));
  } catch (const InputError& error) {
    mark_failed(error.what());
    throw;
  } catch (const Error& error) {
    mark_failed(error.what());
    throw Error(with_way_out(error.what()));
  } catch (const std::exception& error) {
    mark_failed(error.what());
    throw;
  }
}

}  // namespace binodal

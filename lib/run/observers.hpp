// The observers that a run's settings switch on, taken together.
#pragma once

#include <binodal/observer.hpp>

#include "settings/changes.hpp"
#include "stepping/solver.hpp"

namespace binodal {

class Observers {
 public:
  explicit Observers(const ModuleContext& context);

  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] double memory_needed() const;
  [[nodiscard]] bool await_event() const { return event_stride() > 0; }
  /// The most steps between two samples of one that awaits an event; 0 if none does.
  [[nodiscard]] Count event_stride() const;
  [[nodiscard]] const std::optional<std::string>& event() const { return event_; }

  void open(Output& output);
  /// Shows the solver's state to those that are due and have not seen it. One that awaits an
  /// event is also shown the run's last state, or an event just before the end would be missed.
  void sample(Solver& solver, bool is_last = false);
  /// Has each write its files, and returns their results as "observer.result".
  std::map<std::string, double> write(const Output& output);

  void save(const DataGroup& state) const;
  /// Returns the names of those whose saved state no longer fits their settings. One whose
  /// event is there at once, after `changes` to its NAME.stop_..., gets the result event_unseen.
  std::vector<std::string> restore(const DataGroup& state, const Clock& clock,
                                   const std::vector<SettingChange>& changes);
  /// The names of those that have restored averages, which have begun by `step`.
  [[nodiscard]] std::vector<std::string> averaging(const Settings& settings, Count step) const;

 private:
  struct Entry {
    std::string name;
    Count every;
    std::unique_ptr<Observer> observer;
    Count seen_step = -1;
    bool is_restored = false;
    bool event_unseen = false;
  };

  std::vector<Entry> entries_;
  std::optional<std::string> event_;
};

}  // namespace binodal

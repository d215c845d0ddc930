// The length of each step, and where the run ends.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/settings.hpp>
#include <optional>

namespace binodal {

class StepControl {
 public:
  explicit StepControl(const Settings& settings);

  [[nodiscard]] std::optional<double> fixed_dt() const { return fixed_dt_; }
  /// The step for a stability limit. Throws InputError if nothing bounds it.
  [[nodiscard]] double automatic_dt(double limit) const;
  /// `dt`, or less if that would pass the end.
  [[nodiscard]] double shortened(const Clock& clock, double dt) const;
  [[nodiscard]] bool at_end(const Clock& clock) const;
  [[nodiscard]] std::optional<Count> last_step() const { return steps_; }
  [[nodiscard]] std::optional<double> end_time() const { return end_; }

 private:
  const Settings& settings_;
  std::optional<double> fixed_dt_;
  double safety_;
  double max_dt_;
  std::optional<Count> steps_;
  std::optional<double> end_;
};

/// The clock one step of `dt` later.
Clock advanced(const Clock& clock, double dt);

}  // namespace binodal

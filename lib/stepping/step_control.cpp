#include "stepping/step_control.hpp"

#include <algorithm>
#include <cmath>
#include "settings/overruled.hpp"

namespace binodal {
namespace {

const Setting<double> kDt{{
    .name = "time.dt",
    .help = "A fixed step. Without it, each step is time.safety of the stability limit.",
    .unit = "s",
    .range = kPositive,
    .petsc_alias = "-ts_dt",
}};
const Setting<double> kSafety{{
    .name = "time.safety",
    .help = "An automatic step as a fraction of the stability limit. Up to 0.25, spectra stay "
            "within 1%, except that the staggered scheme's shortest sound waves need 0.125 where "
            "they are weakly damped, as in a liquid.",
    .fallback = "0.25",
    .range = {.low = 0, .high = 1, .excludes_low = true},
}};
const Setting<double> kMaxDt{{
    .name = "time.max_dt",
    .help = "The longest automatic step.",
    .unit = "s",
    .range = kPositive,
}};
const Setting<Count> kSteps{{
    .name = "time.steps",
    .help = "The step at which to stop, counted from the run's start.",
    .range = kNonNegative,
    .petsc_alias = "-ts_max_steps",
    .passive = true,
}};
const Setting<double> kEnd{{
    .name = "time.end",
    .help = "The time at which to stop, unless time.steps comes first. The last step is shortened "
            "to land on it.",
    .unit = "s",
    .range = kNonNegative,
    .petsc_alias = "-ts_max_time",
    .passive = true,
}};

/// A step that misses the end by less than this part of itself has reached it. An end that is a
/// whole number of steps away then changes no step, so moving it later repeats the same run.
constexpr double kSlack = 1e-6;

void ignore_overruled_step(const RuleContext& model) {
  if (model.settings.find(kDt))
    model.ignore({kSafety.name(), kMaxDt.name()}, "beside a fixed time.dt");
}
const OverruledSettings kStepOverruled(ignore_overruled_step);

}  // namespace

StepControl::StepControl(const Settings& settings)
    : settings_(settings),
      fixed_dt_(settings.find(kDt)),
      safety_(settings[kSafety]),
      max_dt_(settings.find(kMaxDt).value_or(HUGE_VAL)),
      steps_(settings.find(kSteps)),
      end_(settings.find(kEnd)) {}

double StepControl::automatic_dt(double limit) const {
  const double dt = std::min(safety_ * limit, max_dt_);
  if (std::isinf(dt)) settings_.refuse(kDt, "no term limits the step, so give it or time.max_dt");
  return dt;
}

double StepControl::shortened(const Clock& clock, double dt) const {
  if (!end_) return dt;
  const double left = *end_ - clock.time;
  return left > 0 && left < dt * (1 - kSlack) ? left : dt;
}

bool StepControl::at_end(const Clock& clock) const {
  return (steps_ && clock.step >= *steps_) || (end_ && clock.time >= *end_ - kSlack * clock.dt);
}

// Kahan's summation.
Clock advanced(const Clock& clock, double dt) {
  const double increment = dt - clock.time_error;
  const double time = clock.time + increment;
  return {clock.step + 1, time, dt, (time - clock.time) - increment};
}

}  // namespace binodal

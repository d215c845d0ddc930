#include "run/progress.hpp"

#include <algorithm>
#include <cmath>

#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "diagnostics/run_length.hpp"
#include "run/progress_report.hpp"
#include "run/run_settings.hpp"
#include "run/stop_signals.hpp"

namespace binodal {

Progress::Progress(const ModuleContext& context, const Clock& clock, Console& console)
    : context_(context),
      console_(console),
      first_step_(clock.step),
      start_(wall_time()),
      interval_(context.settings[run_settings::kProgressInterval]) {
  if (console.is_terminal()) interval_ = std::min(interval_, 0.25);
  next_ = start_ + std::min(interval_, 1.0);  // the first estimate comes early
}

double Progress::steps_a_second(const Clock& clock) const {
  return static_cast<double>(clock.step - first_step_) / (wall_time() - start_);
}

std::string Progress::summary(const Clock& clock) const {
  std::string text = "step " + std::to_string(clock.step) + ", time " + rounded(clock.time) + " s";
  if (clock.step == first_step_) return text;
  const double speed = steps_a_second(clock) * static_cast<double>(context_.grid.count());
  return text + ", " + rounded(speed, 3) + " cell-steps/s";
}

void Progress::update(const Clock& clock) {
  const auto done = static_cast<double>(clock.step);
  const double steps_left = steps_to_end(context_.settings, clock, clock.dt);
  if (done > 0) report_progress(done / (done + steps_left), context_.grid.comm);
  if (interval_ == 0 || wall_time() < next_) return;
  next_ = wall_time() + interval_;
  const double left = steps_left / steps_a_second(clock);
  console_.show_progress(summary(clock) +
                         (std::isfinite(left) ? ", " + duration_text(left) + " left" : ""));
}

}  // namespace binodal

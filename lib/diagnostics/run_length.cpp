#include "diagnostics/run_length.hpp"

#include <algorithm>
#include <binodal/observer.hpp>
#include <cmath>

#include "base/text.hpp"
#include "settings/catalogue.hpp"

namespace binodal {
namespace {

/// Averages begin at NAME.start, and need NAME.window samples, where an observer has these.
double first_result_step(const Settings& settings, const std::string& name, Count every) {
  const auto start = static_cast<double>(count_named(settings, name + ".start").value_or(0));
  const auto window = static_cast<double>(count_named(settings, name + ".window").value_or(1));
  return (std::ceil(start / static_cast<double>(every)) + window - 1) * static_cast<double>(every);
}

/// If `last_step` is only an estimate, words that say so.
std::optional<std::string> estimated_end(const Settings& settings, double last_step) {
  const std::optional<Count> steps = settings.find<Count>("time.steps");
  if (settings.find<double>("time.dt") || !settings.find<double>("time.end") ||
      (steps && last_step >= static_cast<double>(*steps))) {
    return std::nullopt;
  }
  return "the automatic step reaches time.end near step " + rounded(last_step, 12) +
         ", so the run may end";
}

std::vector<std::string> late_observers(const Settings& settings, double last_step) {
  constexpr double kSure = 0.9;  // of an estimated count: an automatic step may yet grow
  const std::optional<std::string> estimated = estimated_end(settings, last_step);
  std::vector<std::string> warnings;
  for (const std::string& name : Registry<Observer>::names()) {
    const Count stride = settings.find<Count>(name + ".every").value_or(0);
    const double first = stride > 0 ? first_result_step(settings, name, stride) : 0;
    if (first <= (estimated ? kSure * last_step : last_step)) continue;
    const std::string ends = estimated.value_or("the run ends");
    warnings.push_back(name + ".start: " + ends + " before " + name +
                       " has an average, which takes until step " + rounded(first, 12));
  }
  return warnings;
}

/// Settings of a moment that the run will not reach.
std::vector<std::string> beyond_the_end(const Settings& settings, double last_step,
                                        double end_time) {
  std::vector<std::string> warnings;
  const auto note = [&](const std::string& name, const std::optional<std::string>& estimate,
                        const std::string& end) {
    warnings.push_back(estimate ? name + " may have no effect: " + *estimate + " before it"
                                : name + " has no effect, since the run ends before it, by " + end);
  };
  if (static_cast<double>(settings.find<Count>("noise.stop_step").value_or(0)) > last_step) {
    note("noise.stop_step", estimated_end(settings, last_step), "step " + rounded(last_step, 12));
  }
  const std::string end = rounded(end_time) + " s (a bare number is in s)";
  std::optional<std::string> estimate;
  if (!settings.find<double>("time.dt") && !settings.find<double>("time.end")) {
    estimate = "the automatic step reaches time.steps near " + end + ", so the run may end";
  }
  for (const char* name : {"noise.stop_time", "output.interval"}) {
    if (settings.find<double>(name).value_or(0) > end_time * (1 + 1e-6)) note(name, estimate, end);
  }
  return warnings;
}

}  // namespace

std::optional<Count> count_named(const Settings& settings, const std::string& name) {
  const Declared* declared = find_setting(name);
  return declared != nullptr && declared->is<Count>() ? settings.find<Count>(name) : std::nullopt;
}

double steps_to_end(const Settings& settings, const Clock& clock, double dt) {
  double steps = std::numeric_limits<double>::infinity();
  if (const auto last = settings.find<Count>("time.steps")) {
    steps = static_cast<double>(*last - clock.step);
  }
  if (const auto end = settings.find<double>("time.end")) {
    steps = std::min(steps, std::ceil((*end - clock.time) / dt - 1e-6));
  }
  return std::max(0.0, steps);
}

std::vector<std::string> unreached_settings(const Settings& settings, const Clock& clock,
                                            double steps, double dt) {
  const double last_step = static_cast<double>(clock.step) + steps;
  std::vector<std::string> found = late_observers(settings, last_step);
  if (steps > 0) {
    // A trial that time.steps cuts short says nothing against the times of its case.
    const double end_time = settings.find<double>("time.end").value_or(clock.time + steps * dt);
    std::ranges::move(beyond_the_end(settings, last_step, end_time), std::back_inserter(found));
  }
  return found;
}

}  // namespace binodal

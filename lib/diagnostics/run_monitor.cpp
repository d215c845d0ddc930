#include "diagnostics/run_monitor.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <sstream>

#include "base/text.hpp"
#include "base/timed.hpp"
#include "diagnostics/advice.hpp"
#include "diagnostics/contact_angle_drift.hpp"
#include "diagnostics/lag_limits.hpp"
#include "diagnostics/openings.hpp"
#include "diagnostics/rounding.hpp"
#include "stepping/diagnosis.hpp"

namespace binodal {
namespace {

// A check costs about one step, and on a small grid a few for its thermodynamics.
Count stride_for(const Grid& grid) { return grid.count() < 1000 ? 2000 : 500; }

// A quench or an expansion shortens the step as far as it thins the fluid, and does so smoothly.
constexpr double kFallWithDrain = 100;  // of both the step and that cell's density
constexpr double kFallWithout = 1e6;

constexpr const char* kLongestDt = "longest_dt";
constexpr const char* kWarnings = "warnings";
constexpr const char* kGreatestDrift = "greatest_angle_drift";
constexpr const char* kReportedDrift = "reported_angle_drift";
constexpr const char* kAngleWarning = "contact_angle";

std::string drain_text(const Model& model, const StateSummary& state) {
  return cell_text(model.grid(), state.thinnest_cell) + " has drained to " +
         rounded(state.density_min, 3) + " g/cm^3, " + rounded(state.drained_by.value_or(1), 3) +
         " times less than its neighbours";
}

}  // namespace

RunMonitor::RunMonitor(const Model& model, Solver& solver)
    : model_(model), solver_(solver), stride_(stride_for(model.grid())) {}

void RunMonitor::update_summary() {
  static_cast<void>(solver_.fields());  // charged to the primitives
  dt_ = solver_.next_dt();
  step_fraction_ = dt_ / solver_.step_limit().dt;
  const Timed timed(Work::kMeasurements);
  state_ = summarise_state(model_, solver_);
}

// No change of the physics gives a drained cell a fresh start. Where its past is unknown, the mean
// step stands for it.
std::vector<std::string> RunMonitor::start() {
  std::vector<std::string> fresh = check();
  const Clock& clock = state_.clock;
  const bool was_drained = state_.drained_by && clock.step > 0;
  longest_dt_ =
      was_drained ? std::max(longest_dt_, clock.time / static_cast<double>(clock.step)) : dt_;
  return fresh;
}

void RunMonitor::forget_warnings() {
  std::erase_if(warnings_, [](const auto& warning) { return warning.first != "drained_cell"; });
}

bool RunMonitor::restore(const DataFile& checkpoint) {
  if (!checkpoint.has_attribute(kLongestDt)) return false;
  longest_dt_ = checkpoint.attribute<double>(kLongestDt);
  if (checkpoint.has_attribute(kGreatestDrift)) {
    greatest_drift_ = checkpoint.attribute<double>(kGreatestDrift);
    reported_drift_ = checkpoint.attribute<double>(kReportedDrift);
  }
  std::istringstream lines(checkpoint.attribute<std::string>(kWarnings));
  for (std::string kind, text; lines >> kind && std::getline(lines >> std::ws, text);) {
    warnings_[kind] = text;
  }
  update_summary();
  return true;
}

void RunMonitor::save(const DataFile& checkpoint) const {
  std::string lines;
  for (const auto& [kind, text] : warnings_) lines += kind + ' ' + text + '\n';
  checkpoint.set_attribute(kWarnings, lines);
  checkpoint.set_attribute(kLongestDt, longest_dt_);
  checkpoint.set_attribute(kGreatestDrift, greatest_drift_);
  checkpoint.set_attribute(kReportedDrift, reported_drift_);
}

bool RunMonitor::is_due() const { return solver_.clock().step % stride_ == 0; }

bool RunMonitor::follow_angle(const std::string& when) {
  const auto drift = drifted_angle(model_, state_, solver_.fields().temperature);
  if (drift && drift->degrees > greatest_drift_) {
    greatest_drift_ = drift->degrees;
    warnings_[kAngleWarning] = when + drift->warning;
  }
  const bool is_new =
      greatest_drift_ >= reported_drift_ + 1 && (reported_drift_ == 0 || solver_.at_end());
  if (is_new) reported_drift_ = greatest_drift_;
  return is_new;
}

std::vector<std::string> RunMonitor::check() {
  update_summary();
  longest_dt_ = std::max(longest_dt_, dt_);
  Warnings found = state_.interfaces ? beyond_range(model_, *state_.interfaces) : Warnings{};
  const Fluid& fluid = model_.fluid();
  found.merge(
      beyond_the_fits(model_.settings(), *fluid.eos, fluid.transport.get(), state_.extremes));
  if (state_.drained_by) {
    found["drained_cell"] =
        drain_text(model_, state_) +
        ", so the results from here on are wrong. The likeliest cure is " +
        advice(model_, state_, step_fraction_, {state_.thinnest_cell, state_.clock.time}).front();
  }
  if (const auto text = interface_at_opening(model_, solver_)) {
    found["interface_at_opening"] = *text;
  }
  if (const auto text = flow_nears_lag_speed(model_, solver_, state_)) found["lag_speed"] = *text;
  if (const auto text = rounding_shows(model_, state_)) found["rounding"] = *text;
  const Clock& clock = state_.clock;
  const std::string when = clock.step == 0 ? "" : "by " + step_text(clock) + ", ";
  std::vector<std::string> fresh;
  if (follow_angle(when)) fresh.push_back(warnings_.at(kAngleWarning));
  for (const auto& [kind, text] : found) {
    if (warnings_.emplace(kind, when + text).second) fresh.push_back(when + text);
  }
  return fresh;
}

void RunMonitor::stop_at_collapse() const {
  const bool drained = state_.drained_by.value_or(0) >= kFallWithDrain;
  if (longest_dt_ < dt_ * (drained ? kFallWithDrain : kFallWithout)) return;
  if (model_.settings().find<double>("time.dt")) return;
  throw UnphysicalError("the step has collapsed by " + step_text(state_.clock) + ", from " +
                        rounded(longest_dt_, 3) + " to " + rounded(dt_, 3) + " s" +
                        (state_.drained_by ? ": " + drain_text(model_, state_) : ""));
}

std::string RunMonitor::cures(const UnphysicalError& error) const {
  Failure failure = {state_.thinnest_cell, state_.clock.time};
  if (const auto* impossible = dynamic_cast<const ImpossibleCell*>(&error)) {
    const Fault& fault = impossible->fault;
    failure = {fault.where.cell, fault.when.time, is_too_cold(model_.fluid(), fault.where)};
  }
  return "\nCures, the likeliest first:\n  - " +
         joined(advice(model_, state_, step_fraction_, failure), "\n  - ");
}

}  // namespace binodal

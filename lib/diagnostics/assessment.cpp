#include "diagnostics/assessment.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "diagnostics/interface_foot.hpp"
#include "diagnostics/lag_limits.hpp"
#include "diagnostics/noise_limits.hpp"
#include "diagnostics/openings.hpp"
#include "diagnostics/run_length.hpp"
#include "diagnostics/state_summary.hpp"

namespace binodal {
namespace {

constexpr double kLargeNoisyStep = 0.5;  // of the limit

std::string count_text(double count) { return rounded(std::round(count), 12); }

/// How often something is due in so many steps; never, if they have no end.
double times_due(double steps, Count every) {
  return every > 0 && std::isfinite(steps) ? std::floor(steps / static_cast<double>(every)) : 0;
}

}  // namespace

std::string report_row(std::string label, const std::string& value) {
  label.resize(28, ' ');
  return label + value + '\n';
}

Assessment::Assessment(const Model& model, Solver& solver, RunOutline run)
    : model_(model),
      run_(std::move(run)),
      state_(run_.state),
      settings_(model.settings()),
      grid_(model.grid()),
      eos_(*model.fluid().eos),
      limit_(solver.step_limit()),
      dt_(solver.next_dt()),
      steps_(steps_to_end(settings_, solver.clock(), dt_)),
      coldest_(summarise_state(model, solver).extremes.coldest) {
  if (state_.is_uniform) event_.emplace(model, state_.density_min, state_.temperature_mean);
  phases_ = coexistence(eos_, state_.temperature_mean);
  if (phases_ && (state_.density_max <= phases_->vapour_density ||
                  state_.density_min >= phases_->liquid_density)) {
    phases_.reset();
  }
}

double Assessment::snapshots() const {
  const double steps = std::isfinite(steps_) ? steps_ : 0;
  const double by_time =
      std::floor(steps * dt_ / settings_.find<double>("output.interval").value_or(INFINITY));
  return 1 + std::min(steps, std::max(1.0, times_due(steps, settings_.get<Count>("output.every")) +
                                               by_time));
}

double Assessment::disk_needed(double cells) const {
  constexpr double kOverhead = 8e3;  // of a file, and of its entry in fields.xdmf
  constexpr double kHistoryRow = 350;
  const double snapshot = cells * run_.snapshot_bytes_a_cell;
  const double checkpoint =
      8 * cells * static_cast<double>(model_.state_fields().count() + (grid_.staggered ? 1 : 0));
  // Two checkpoints are kept while a third is written.
  const double run = snapshots() * (snapshot + kOverhead) + 3 * (checkpoint + kOverhead) +
                     times_due(steps_, settings_.get<Count>("history.every")) * kHistoryRow;
  return run * static_cast<double>(std::max<Count>(settings_.get<Count>("ensemble.members"), 1));
}

bool Assessment::step_is_unstable() const {
  return settings_.find<double>("time.dt") && dt_ > limit_.dt;
}

double Assessment::molecules_at(double density) const {
  return density * grid_.cell_volume() / eos_.molecular_mass();
}

double Assessment::least_density() const {
  const bool separates =
      phases_ && phase_of(eos_, state_.density_min, state_.temperature_mean) == Phase::kUnstable;
  return separates ? phases_->vapour_density : state_.density_min;
}

std::optional<std::string> Assessment::too_few_molecules() const {
  const auto amplitude = settings_.get<double>("noise.amplitude");
  const auto conflict = phases_ ? resolution_conflict(model_, *phases_, coldest_) : std::nullopt;
  // The bubble that a run waits for will hold vapour.
  const double density = conflict && phases_ && run_.awaits_event
                             ? std::min(least_density(), phases_->vapour_density)
                             : least_density();
  const double molecules = molecules_under_noise(model_, density);
  const double needed = least_molecules(eos_, density, coldest_) * amplitude * amplitude;
  if (!(molecules < needed)) return std::nullopt;
  const std::string danger =
      least_temperature(eos_) > 0 && !model_.fluid().isothermal
          ? " or " + below_least_temperature(eos_) + "; it takes " + count_text(std::ceil(needed))
          : "";
  const bool filtered = molecules > molecules_at(density);
  return "only " + rounded(molecules, 3) + " molecules " +
         (filtered ? "under the filter" : "a cell") + " at a density of " + rounded(density) +
         " g/cm^3, so the noise may drive a cell out of range" + danger + ". " +
         conflict.value_or(
             std::string("Use larger cells") +
             (grid_.dimension < 3 ? ", a larger grid.depth" : "") +
             (filtered ? " or a larger noise.filter_width" : " or noise.filter_width"));
}

std::optional<double> Assessment::interface_cells() const {
  const Kappa kappa = model_.fluid().kappa_curve();
  if (!phases_ || kappa.scale <= 0) return std::nullopt;
  double widest = 0;
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (grid_.cells[axis] > 1) widest = std::max(widest, grid_.spacing[axis]);
  }
  return interface_thickness(eos_, *phases_, kappa) / widest;
}

std::string Assessment::limit_text() const {
  return rounded(limit_.dt) + " s, set by " + limit_.cause;
}

void Assessment::refuse_unstable_step() const {
  if (!step_is_unstable() || settings_.get<bool>("time.allow_unstable")) return;
  settings_.refuse("time.dt", "it is above the stability limit of " + limit_text() +
                                  ". Take a smaller step, leave time.dt out for an automatic one, "
                                  "or insist with --time.allow_unstable=true");
}

std::vector<std::string> Assessment::warnings() const {
  std::vector<std::string> found = run_.warnings;
  std::ranges::move(unreached_settings(settings_, run_.first_clock, steps_, dt_),
                    std::back_inserter(found));
  const auto amplitude = settings_.get<double>("noise.amplitude");
  if (step_is_unstable()) {
    found.push_back("time.dt = " + rounded(dt_) + " s is above the stability limit of " +
                    limit_text());
  } else if (amplitude > 0 && dt_ > kLargeNoisyStep * limit_.dt) {
    found.push_back("the step is " + rounded(dt_ / limit_.dt, 2) +
                    " of the stability limit; fluctuations are accurate up to about 0.25");
  }
  // The bubble that a run waits for will hold vapour.
  const double thinnest = phases_ && run_.awaits_event
                              ? std::min(least_density(), phases_->vapour_density)
                              : least_density();
  const double all_steps =
      steps_ * static_cast<double>(std::max<Count>(settings_.get<Count>("ensemble.members"), 1));
  for (const auto& warning :
       {too_few_molecules(),
        lag_too_long(model_, thinnest, state_.temperature_mean, steps_ * dt_, dt_),
        better_model(model_.settings(), eos_, state_.temperature_mean, state_.density_min,
                     state_.density_max),
        event_ && run_.awaits_event ? event_->warning(all_steps, dt_) : std::nullopt}) {
    if (warning) found.push_back(*warning);
  }
  if (phases_ && model_.fluid().kappa <= 0 &&
      phase_of(eos_, state_.density_mean, state_.temperature_mean) == Phase::kUnstable) {
    found.emplace_back(
        "the state is unstable and has no gradient energy (the korteweg term and fluid.kappa), so "
        "it may separate at the scale of a cell");
  }
  if (const double disk = disk_needed(static_cast<double>(grid_.count())); disk > run_.disk_free) {
    found.push_back("the output will take about " + size_text(disk) + ", and the disk has " +
                    size_text(run_.disk_free) + " free");
  }
  return found;
}

std::string Assessment::phase_text() const {
  const auto phase_at = [&](double density) {
    return phase_of(eos_, density, state_.temperature_mean);
  };
  const auto text_at = [&](double density) {
    return phase_name(phase_at(density)) + (" (" + rounded(density) + " g/cm^3)");
  };
  const std::string temperature = " at " + rounded(state_.temperature_mean, 6) + " K";
  if (phase_at(state_.density_min) == phase_at(state_.density_max)) {
    const bool spinodal = phase_at(state_.density_mean) == Phase::kUnstable;
    return text_at(state_.density_mean) + temperature + (spinodal ? ", inside the spinodal" : "");
  }
  return "from " + text_at(state_.density_min) + " to " + text_at(state_.density_max) + temperature;
}

std::string Assessment::cell_report() const {
  std::string text;
  const auto row = [&](const char* label, const std::string& value) {
    text += report_row(label, value);
  };
  row("Phase of the initial state", phase_text());
  if (phases_) {
    row("Coexisting densities",
        rounded(phases_->vapour_density) + " and " + rounded(phases_->liquid_density) + " g/cm^3");
  }
  if (grid_.solids) {
    const double share =
        static_cast<double>(grid_.solids->count) / static_cast<double>(grid_.count());
    row("Solid cells",
        std::to_string(grid_.solids->count) + ", " + rounded(100 * share, 3) + "% of all");
  }
  for (const std::string& reservoir : reservoir_texts(model_)) row("Reservoir", reservoir);
  if (run_.flows_per_depth) row("Flows and totals", *run_.flows_per_depth);
  row("Step limit", limit_text());
  row("Step", rounded(dt_) + " s, " + (settings_.find<double>("time.dt") ? "fixed" : "automatic") +
                  ", " + rounded(dt_ / limit_.dt, 2) + " of the limit");
  const Range densities = {.low = least_density(), .high = state_.density_max};
  if (const auto lag = lag_report(model_, limit_, densities, state_.temperature_mean)) {
    row("Lag", *lag);
  }
  std::string molecules = rounded(molecules_at(state_.density_mean));
  if (least_density() < 0.99 * state_.density_mean) {
    molecules += " on average, " + rounded(molecules_at(least_density())) + " at " +
                 rounded(least_density()) + " g/cm^3";
  }
  row("Molecules a cell", grid_.has_depth ? molecules : "unknown without grid.depth");
  const auto cells = interface_cells();
  row("Cells across the interface",
      cells ? rounded(*cells, 3) + " (from 10% to 90% of the jump in density)" : "no interface");
  if (cells && phases_) {
    const double in_cube = molecules_in_resolving_cube(model_, *phases_);
    row("A cube that resolves it",
        "holds " + rounded(in_cube, 3) + " molecules of vapour" +
            (in_cube < least_molecules(eos_, phases_->vapour_density, state_.temperature_mean)
                 ? ", too few for noise in 3D"
                 : ""));
    if (const auto gain = gain_from_knee(model_, *phases_)) row("Larger cells", *gain);
  }
  return text;
}

std::string Assessment::box_report() const {
  const auto nucleus = event_ ? event_->nucleus_text() : std::nullopt;
  const std::vector<std::string>& measurements = run_.measurements;
  return (nucleus ? report_row("Critical nucleus", *nucleus) : "") +
         report_row("Measurements", measurements.empty() ? "none" : joined(measurements, ", "));
}

std::string Assessment::cost_report(const RunCost& cost) const {
  const bool is_run = settings_.get<std::string>("study.command") == "run";
  const Count members = is_run ? settings_.get<Count>("ensemble.members") : 0;
  const std::string each =
      members > 0 ? " for each of " + std::to_string(members) + " members" : "";
  const std::string ranks = " on " + ranks_text(cost.ranks);
  std::string text = report_row("Memory", size_text(cost.memory) + ranks + each);
  if (!is_run) return text;
  text += report_row("Disk", size_text(disk_needed(cost.cells)) + " in all, with " +
                                 count_text(snapshots()) + " snapshots" + each + "; " +
                                 size_text(run_.disk_free) + " are free");
  return text +
         report_row("Estimated run time",
                    std::isfinite(steps_)
                        ? duration_text(steps_ * cost.step_seconds) + " for " + count_text(steps_) +
                              " steps" + ranks + each
                        : "open-ended, at " + rounded(cost.step_seconds, 2) + " s a step" + ranks);
}

}  // namespace binodal

#include "run/assessment.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/text.hpp"
#include "files/disk.hpp"
#include "run/advice.hpp"
#include "run/console.hpp"
#include "run/history.hpp"
#include "run/idle_settings.hpp"
#include "run/machine.hpp"
#include "run/noise_dilemma.hpp"
#include "run/openings.hpp"
#include "run/progress.hpp"
#include "run/run_settings.hpp"

namespace binodal {
namespace {

using namespace run_settings;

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

Assessment::Assessment(Setup& setup)
    : setup_(setup),
      settings_(setup.settings),
      grid_(setup.model.grid()),
      eos_(*setup.model.fluid().eos),
      limit_(setup.solver.step_limit()),
      dt_(setup.solver.next_dt()),
      steps_(steps_to_end(settings_, setup.solver.clock(), dt_)) {
  survey_state(setup);
  on_first_rank(grid_.comm, [&] { disk_free_ = disk_available(settings_[kDirectory]); });
  check_mpi(MPI_Bcast(&disk_free_, 1, MPI_DOUBLE, 0, grid_.comm));
}

void Assessment::survey_state(Setup& setup) {
  const std::vector<std::string> columns = history_columns(setup.model);
  const std::vector<double> row =
      setup.smooth_history.empty() ? history_row(setup.model, setup.solver) : setup.smooth_history;
  const auto value = [&](const char* name) {
    return row.at(std::ranges::find(columns, name) - columns.begin());
  };
  density_mean_ = value("mass") / (grid_.cell_volume() * static_cast<double>(grid_.fluid_count()));
  density_min_ = value("density_min");
  density_max_ = value("density_max");
  temperature_mean_ = value("temperature_mean");
  coldest_ = survey(setup.model, setup.solver).extremes.coldest;
  if (density_min_ == density_max_ &&
      value("temperature_max") < (1 + 1e-9) * value("temperature_min")) {
    event_.emplace(setup.model, density_min_, temperature_mean_);
  }
  phases_ = coexistence(eos_, temperature_mean_);
  if (phases_ &&
      (density_max_ <= phases_->vapour_density || density_min_ >= phases_->liquid_density)) {
    phases_.reset();
  }
}

double Assessment::snapshots() const {
  const double steps = std::isfinite(steps_) ? steps_ : 0;
  const double by_time =
      std::floor(steps * dt_ / settings_.find(kSnapshotInterval).value_or(INFINITY));
  return 1 + std::min(steps, std::max(1.0, times_due(steps, settings_[kSnapshotEvery]) + by_time));
}

double Assessment::disk_needed(double cells) const {
  constexpr double kOverhead = 8e3;  // of a file, and of its entry in fields.xdmf
  constexpr double kHistoryRow = 350;
  const double snapshot = cells * setup_.snapshot_bytes_a_cell();
  const double checkpoint =
      8 * cells *
      static_cast<double>(setup_.model.state_fields().count() + (grid_.staggered ? 1 : 0));
  // Two checkpoints are kept while a third is written.
  const double run = snapshots() * (snapshot + kOverhead) + 3 * (checkpoint + kOverhead) +
                     times_due(steps_, settings_[kHistoryEvery]) * kHistoryRow;
  return run * static_cast<double>(std::max<Count>(settings_[kMembers], 1));
}

bool Assessment::step_is_unstable() const {
  return settings_.find<double>("time.dt") && dt_ > limit_.dt;
}

double Assessment::molecules_at(double density) const {
  return density * grid_.cell_volume() / eos_.molecular_mass();
}

double Assessment::least_density() const {
  const bool separates =
      phases_ && phase_of(eos_, density_min_, temperature_mean_) == Phase::kUnstable;
  return separates ? phases_->vapour_density : density_min_;
}

std::optional<std::string> Assessment::too_few_molecules() const {
  const auto amplitude = settings_.get<double>("noise.amplitude");
  const auto dilemma = phases_ ? noise_dilemma(setup_.model, *phases_, coldest_) : std::nullopt;
  // The bubble that a run waits for will hold vapour.
  const double density = dilemma && phases_ && setup_.observers.await_event()
                             ? std::min(least_density(), phases_->vapour_density)
                             : least_density();
  const double molecules = molecules_under_noise(setup_.model, density);
  const double needed = least_molecules(eos_, density, coldest_) * amplitude * amplitude;
  if (!(molecules < needed)) return std::nullopt;
  const std::string danger =
      least_temperature(eos_) > 0 && !setup_.model.fluid().isothermal
          ? " or " + below_least_temperature(eos_) + "; it takes " + count_text(std::ceil(needed))
          : "";
  const bool filtered = molecules > molecules_at(density);
  return "only " + rounded(molecules, 3) + " molecules " +
         (filtered ? "under the filter" : "a cell") + " at a density of " + rounded(density) +
         " g/cm^3, so the noise may drive a cell out of range" + danger + ". " +
         dilemma.value_or(
             std::string("Use larger cells") +
             (grid_.dimension < 3 ? ", a larger grid.depth" : "") +
             (filtered ? " or a larger noise.filter_width" : " or noise.filter_width"));
}

std::optional<double> Assessment::interface_cells() const {
  const double kappa = setup_.model.fluid().kappa;
  if (!phases_ || kappa <= 0) return std::nullopt;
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
  if (!step_is_unstable() || settings_[kAllowUnstable]) return;
  settings_.refuse("time.dt", "it is above the stability limit of " + limit_text() +
                                  ". Take a smaller step, leave time.dt out for an automatic one, "
                                  "or insist with --time.allow_unstable=true");
}

std::vector<std::string> Assessment::warnings() const {
  std::vector<std::string> found = input_warnings(setup_, steps_, dt_);
  const auto amplitude = settings_.get<double>("noise.amplitude");
  if (step_is_unstable()) {
    found.push_back("time.dt = " + rounded(dt_) + " s is above the stability limit of " +
                    limit_text());
  } else if (amplitude > 0 && dt_ > kLargeNoisyStep * limit_.dt) {
    found.push_back("the step is " + rounded(dt_ / limit_.dt, 2) +
                    " of the stability limit; fluctuations are accurate up to about 0.25");
  }
  const double all_steps = steps_ * static_cast<double>(std::max<Count>(settings_[kMembers], 1));
  for (const auto& warning :
       {too_few_molecules(),
        better_model(setup_.model.settings(), eos_, temperature_mean_, density_min_, density_max_),
        event_ && setup_.observers.await_event() ? event_->warning(all_steps, dt_)
                                                 : std::nullopt}) {
    if (warning) found.push_back(*warning);
  }
  if (phases_ && setup_.model.fluid().kappa <= 0 &&
      phase_of(eos_, density_mean_, temperature_mean_) == Phase::kUnstable) {
    found.emplace_back(
        "the state is unstable and has no gradient energy (the korteweg term and fluid.kappa), so "
        "it may separate at the scale of a cell");
  }
  if (const double disk = disk_needed(static_cast<double>(grid_.count())); disk > disk_free_) {
    found.push_back("the output will take about " + size_text(disk) + ", and the disk has " +
                    size_text(disk_free_) + " free");
  }
  return found;
}

std::string Assessment::phase_text() const {
  const auto phase_at = [&](double density) { return phase_of(eos_, density, temperature_mean_); };
  const auto text_at = [&](double density) {
    return phase_name(phase_at(density)) + (" (" + rounded(density) + " g/cm^3)");
  };
  const std::string temperature = " at " + rounded(temperature_mean_, 6) + " K";
  if (phase_at(density_min_) == phase_at(density_max_)) {
    const bool spinodal = phase_at(density_mean_) == Phase::kUnstable;
    return text_at(density_mean_) + temperature + (spinodal ? ", inside the spinodal" : "");
  }
  return "from " + text_at(density_min_) + " to " + text_at(density_max_) + temperature;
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
  for (const std::string& reservoir : reservoir_texts(setup_.model)) row("Reservoir", reservoir);
  if (const auto per_depth = flows_per_depth(grid_)) row("Flows and totals", *per_depth);
  row("Step limit", limit_text());
  row("Step", rounded(dt_) + " s, " + (settings_.find<double>("time.dt") ? "fixed" : "automatic") +
                  ", " + rounded(dt_ / limit_.dt, 2) + " of the limit");
  std::string molecules = rounded(molecules_at(density_mean_));
  if (least_density() < 0.99 * density_mean_) {
    molecules += " on average, " + rounded(molecules_at(least_density())) + " at " +
                 rounded(least_density()) + " g/cm^3";
  }
  row("Molecules a cell", grid_.has_depth ? molecules : "unknown without grid.depth");
  const auto cells = interface_cells();
  row("Cells across the interface",
      cells ? rounded(*cells, 3) + " (from 10% to 90% of the jump in density)" : "no interface");
  if (cells && phases_) {
    const double in_cube = molecules_in_resolving_cube(setup_.model, *phases_);
    row("A cube that resolves it",
        "holds " + rounded(in_cube, 3) + " molecules of vapour" +
            (in_cube < least_molecules(eos_, phases_->vapour_density, temperature_mean_)
                 ? ", too few for noise in 3D"
                 : ""));
  }
  return text;
}

std::string Assessment::box_report() const {
  const auto nucleus = event_ ? event_->nucleus_text() : std::nullopt;
  const std::vector<std::string> measurements = setup_.observers.names();
  return (nucleus ? report_row("Critical nucleus", *nucleus) : "") +
         report_row("Measurements", measurements.empty() ? "none" : joined(measurements, ", "));
}

std::string Assessment::cost_report(const RunCost& cost) const {
  const bool is_run = settings_.get<std::string>("study.command") == "run";
  const Count members = is_run ? settings_[kMembers] : 0;
  const std::string each =
      members > 0 ? " for each of " + std::to_string(members) + " members" : "";
  const std::string ranks = " on " + ranks_text(cost.ranks);
  std::string text = report_row("Memory", size_text(cost.memory) + ranks + each);
  if (!is_run) return text;
  text += report_row("Disk", size_text(disk_needed(cost.cells)) + " in all, with " +
                                 count_text(snapshots()) + " snapshots" + each + "; " +
                                 size_text(disk_free_) + " are free");
  return text +
         report_row("Estimated run time",
                    std::isfinite(steps_)
                        ? duration_text(steps_ * cost.step_seconds) + " for " + count_text(steps_) +
                              " steps" + ranks + each
                        : "open-ended, at " + rounded(cost.step_seconds, 2) + " s a step" + ranks);
}

}  // namespace binodal

#include "study/splitting/propagator.hpp"

#include <algorithm>
#include <binodal/formula.hpp>

#include "base/text.hpp"
#include "measure/profile.hpp"
#include "run/run_settings.hpp"
#include "settings/catalogue.hpp"
#include "settings/editor.hpp"
#include "study/splitting/rate_settings.hpp"

namespace binodal::splitting {
namespace {

/// A path ends by itself, and no step of it is shortened.
Settings endless(Settings settings) {
  settings.assign("time.end", "default");
  settings.assign("time.steps", "default");
  return settings;
}

Solver& started(Setup& setup) {
  const Settings& settings = setup.settings;
  if (settings.get<double>("noise.amplitude") == 0) {
    settings.refuse("noise.amplitude", "without noise nothing crosses a barrier");
  }
  const std::string unsteady = "a rate needs conditions that do not change in time";
  for (const auto& [name, declared] : declared_settings()) {
    if (!settings.is_given(name)) continue;
    const bool is_formula =
        (name.starts_with("wall.") || name.starts_with("reservoir.")) && name.ends_with("_formula");
    if (name.starts_with("noise.stop_") ||
        (is_formula && mentions(SettingsEditor::stated_value(settings, name), "t"))) {
      settings.refuse(name, unsteady);
    }
  }
  const TermContributions& terms = setup.model.fluid().terms;
  if (terms.acceleration != Vector3{} && !setup.model.grid().is_bounded()) {
    settings.refuse(terms.acceleration_setting,
                    "without a wall the fluid falls ever faster, and " + unsteady);
  }
  setup.start();
  return setup.solver;
}

}  // namespace

Propagator::Propagator(const Settings& settings, MPI_Comm team, double memory)
    : setup_(endless(settings), team, memory),
      initial_(started(setup_)),
      events_(setup_),
      plan_(setup_),
      signals_(team),
      wall_budget_(settings.find(run_settings::kWallBudget)) {
  for (const char* name : {"time.end", "time.steps"}) {  // for settings.ini
    if (!settings.is_given(name)) continue;
    setup_.settings.assign(name, SettingsEditor::stated_value(settings, name));
  }
}

void Propagator::plan_from_state() {
  plan_ = Plan(setup_);
  coordinate_ = Registry<ProgressCoordinate>::create(
      setup_.settings[kCoordinate],
      {setup_.model.context(), setup_.solver.fields(), plan_.seeks_bubble, plan_.radius},
      kCoordinate.name());
}

State Propagator::relax() {
  initial_.put_into(setup_.solver);
  events_.reset();
  for (Count n = 0; n < plan_.settling; ++n) {
    step(std::nullopt);
    if (const auto event = look_for_event()) {
      throw InputError("even without noise " + *event + " after " +
                       rounded(setup_.solver.clock().time, 3) +
                       " s, so there is no barrier and no rate. Use `binodal run`");
    }
  }
  return State(setup_.solver);
}

std::vector<double> Propagator::fingerprint() {
  initial_.put_into(setup_.solver);
  const Grid& grid = setup_.model.grid();
  const FieldArrays<const double>& fields = setup_.solver.fields();
  std::array<ExactSum, 2> sums;
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i)) return;
    const double weight = uniform(0, Box{.size = grid.cells}.offset(cell));
    sums[0] += weight * fields.density[i];
    sums[1] += weight * fields.temperature[i];
  });
  return ExactSum::totals(sums, grid.comm);
}

std::optional<std::pair<State, std::vector<double>>> Propagator::settle(const NoiseHistory& noise) {
  constexpr Count kWindows = 4;
  initial_.put_into(setup_.solver);
  events_.reset();
  std::optional<State> settled;
  std::vector<double> seen;
  for (Count n = 0; n < plan_.settling + kWindows * plan_.window; ++n) {
    if (n == plan_.settling) settled.emplace(setup_.solver);
    if (settled && n % plan_.stride == 0) seen.push_back(progress());
    step(noise.at(n));
    if (look_for_event()) return std::nullopt;
  }
  return std::pair(std::move(settled).value(), std::move(seen));
}

std::optional<State> Propagator::run_tail(const State& root, const NoiseHistory& noise) {
  root.put_into(setup_.solver);
  events_.reset();
  for (Count n = 0; n < plan_.tail; ++n) {
    step(noise.at(n));
    if (look_for_event()) return std::nullopt;
  }
  return State(setup_.solver);
}

Outcome Propagator::follow(const State& core, NoiseHistory noise, double basin, double level,
                           const Visitor& visit) {
  Solver& solver = setup_.solver;
  const Grid& grid = setup_.model.grid();
  core.put_into(solver);
  events_.reset();
  Outcome outcome;
  std::optional<double> left_basin_at;
  for (Count n = plan_.tail;; step(noise.at(n++))) {
    const Count since = n - plan_.window_start();
    if (since % plan_.stride != 0) continue;
    if (since < 0) {
      if (visit) visit(progress());
      if (look_for_event()) return {.is_early = 1};
      continue;
    }
    if (since == 0) {
      outcome.dt = solver.next_dt();
      outcome.density = mean_over_cells(grid, solver.fields().density);
      outcome.temperature = mean_over_cells(grid, solver.fields().temperature);
    }
    const double now = progress();
    if (visit) visit(now);
    const bool has_event = look_for_event().has_value();
    if (!has_event && now <= basin) {
      if (n >= plan_.window_end()) return outcome;
      left_basin_at = solver.clock().time;
    }
    if (left_basin_at) outcome.score = has_event ? INFINITY : std::max(outcome.score, now);
    if (outcome.score > level && outcome.crossing == 0) {
      noise.moves.back().fresh_from = n;
      outcome.crossing = static_cast<double>(n);
    }
    if (has_event) {
      event_step_ = n;
      outcome.is_early = left_basin_at ? 0 : 1;
      outcome.duration = solver.clock().time - left_basin_at.value_or(0);
      return outcome;
    }
    if (since > plan_.window + plan_.patience) {
      setup_.settings.refuse(
          kPatience,
          "a path has neither fallen back nor had the event in " +
              rounded(static_cast<double>(since) * plan_.dt, 3) +
              " s. A nucleus may have come to rest below the event's size, as in a "
              "small closed box or in a pit: then take a smaller stop radius. If it only "
              "grows slowly, resume with more patience");
    }
  }
}

bool Propagator::event_lasts(const NoiseHistory& noise) {
  constexpr Count kWindows = 8;
  try {
    for (Count n = 1; n <= kWindows * plan_.window; ++n) {
      step(noise.at(event_step_ + n - 1));
      if (2 * n < kWindows * plan_.window || n % plan_.window != 0) continue;
      events_.reset();
      if (!look_for_event()) return false;
    }
  } catch (const UnphysicalError&) {  // the new phase has outgrown what the grid can hold
    return true;
  }
  return true;
}

void Propagator::step(std::optional<Count> noise) {
  setup_.solver.step_with_noise_of(noise);
  setup_.solver.check_steps();  // a fault belongs to its own path
  ++steps_;
  if (!signals_.is_due()) return;
  const std::string reason = signals_.poll().reason_to_stop(wall_budget_);
  if (!reason.empty()) throw Interruption(reason);
}

// Often enough to time the event, whatever stride suited the case's ensemble.
std::optional<std::string> Propagator::look_for_event() { return events_.look(plan_.window / 2); }

double Propagator::progress() {
  const double value = coordinate_->of(setup_.solver.fields());
  if (!std::isfinite(value)) setup_.settings.refuse(kCoordinate, "it gives " + rounded(value));
  return value;
}

}  // namespace binodal::splitting

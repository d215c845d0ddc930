#include "grid/boundary_values.hpp"

#include <algorithm>
#include <binodal/error.hpp>

#include "grid/formula_faults.hpp"
#include "grid/time_average.hpp"

namespace binodal {
namespace {

// A step resolves a formula that stays this near the parabola through its three values, as a
// fraction of its range in the step. A sine then has 20 steps or more in a period.
constexpr double kResolvedShape = 1e-3;
// Otherwise, the mean is taken where Simpson's rule misses it by more than this fraction.
constexpr double kResolvedMean = 1e-5;
constexpr double kFormulaRounding = 1e-13;
constexpr int kLeastProbes = 4;

int source_of(int surface, int quantity = 0) {
  return surface * ReservoirRule::kQuantities + quantity;
}

/// From 0 to 1. The irrational slopes spread any few neighbouring faces evenly over that range.
double probe_offset(const Grid& grid, const Vector3& position) {
  constexpr Vector3 kSlopes = {0.618034, 0.414214, 0.732051};
  double sum = 0.5;
  for (int d = 0; d < grid.dimension; ++d) sum += kSlopes[d] * position[d] / grid.spacing[d];
  return sum - std::floor(sum);
}

}  // namespace

BoundaryValues::BoundaryValues(const ModuleContext& context, const WallRules& walls)
    : context_(context), walls_(walls) {
  step_[0].time = 0;
  for (int surface = 0; surface < kSurfaces; ++surface) {
    const std::optional<Formula>& formula = walls.heating(surface).formula;
    const auto uses = [&](const char* name) { return formula && formula->uses(name); };
    is_uniform_[surface] = std::ranges::none_of(kAxisNames, uses);
    any_changes_ = any_changes_ || uses("t");
    any_changes_along_wall_ = any_changes_along_wall_ || (uses("t") && !is_uniform_[surface]);
  }
}

// The faces of a large wall share the search, so that it costs little beside the step.
// Each is sampled at least kLeastProbes times a step, and more often on a wall of few faces.
int BoundaryValues::probes_of(int surface, const Formula& formula) const {
  if (!formula.uses("t")) return 0;
  if (is_uniform_[surface]) return kPartsOfAStep;
  const Grid& grid = context_.grid;
  const Index faces = grid.count() / (surface == kSolidSurface ? std::ranges::max(grid.cells)
                                                               : grid.cells[axis_of(surface)]);
  return static_cast<int>(
      std::clamp<Index>(Index{kLeastProbes} * kPartsOfAStep / faces, kLeastProbes, kPartsOfAStep));
}

int BoundaryValues::add_place(int surface, int quantity, const Vector3& position,
                              const std::optional<Formula>& formula, double number) {
  const int source = source_of(surface, quantity);
  const auto [entry, is_new] = indices_.try_emplace({source, position}, places_.size());
  if (!is_new) return entry->second;
  places_.push_back({surface, source, position, formula ? &*formula : nullptr,
                     formula ? probes_of(surface, *formula) : 0});
  current_.push_back(formula ? places_.back().at(step_[0].time) : number);
  for (Moment& moment : step_) moment.values.push_back(current_.back());
  step_[1].time = step_[2].time = NAN;
  return entry->second;
}

int BoundaryValues::add(int surface, const Vector3& position) {
  const Heating& heating = walls_.heating(surface);
  return add_place(surface, 0, is_uniform_[surface] ? Vector3{} : position, heating.formula,
                   heating.value);
}

void BoundaryValues::fill_reservoirs(const SideStates& initial) {
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(context_.grid, side)) continue;
    // Filled again, a rule keeps its address, and so do the formulas that places_ point to.
    const ReservoirRule& rule = rules_[side].emplace(context_, side, initial[side]);
    reservoirs_[side] = rule.undisturbed();
    for (int quantity = 0; quantity < ReservoirRule::kQuantities; ++quantity) {
      const std::optional<Formula>& formula = rule.formula(quantity);
      if (!formula) continue;
      add_place(side, quantity, {}, formula, 0);
      any_changes_ = any_changes_ || formula->uses("t");
    }
  }
  follow_reservoirs();
  for (int side = 0; side < kSides; ++side) {
    if (is_open(context_.grid, side)) warn_of_flows(context_, rules_, side);
  }
}

void BoundaryValues::evaluate(double time, std::vector<double>& values) const {
  for (std::size_t n = 0; n < places_.size(); ++n) {
    if (places_[n].changes()) values[n] = places_[n].at(time);
  }
}

void BoundaryValues::set_clock(double time) {
  if (!any_changes_) {
    step_[0].time = time;
    return;
  }
  if (step_[2].time == time) {
    std::swap(step_[0], step_[2]);
  } else if (step_[0].time != time) {
    step_[0].time = time;
    evaluate(time, step_[0].values);
  }
  means_.clear();
  set_time(time);
}

void BoundaryValues::set_time(double time) {
  if (!any_changes_) return;
  if (const auto known = std::ranges::find(step_, time, &Moment::time); known != step_.end()) {
    current_ = known->values;
  } else {
    evaluate(time, current_);
  }
  for (const auto& [index, mean] : means_) current_[index] = mean;
  follow_reservoirs();
}

ReservoirRule::Values BoundaryValues::values_of(int side, const std::vector<double>& values) const {
  ReservoirRule::Values found = {};
  for (int quantity = 0; quantity < ReservoirRule::kQuantities; ++quantity) {
    const auto entry = indices_.find({source_of(side, quantity), Vector3{}});
    if (entry != indices_.end()) found[quantity] = values[entry->second];
  }
  return found;
}

void BoundaryValues::follow_reservoirs() {
  for (int side = 0; side < kSides; ++side) {
    const std::optional<ReservoirRule>& rule = rules_[side];
    if (rule && rule->has_formula()) reservoirs_[side] = rule->with(values_of(side, current_));
  }
}

void BoundaryValues::check() {
  if (!context_.grid.staggered || !context_.grid.is_bounded()) return;
  collectively(context_.grid.comm, [&] { refuse_impossible(step_[0]); });
}

void BoundaryValues::begin_step(double dt) {
  if (!any_changes_) return;
  for (const int n : {1, 2}) {
    step_[n].time = step_[0].time + 0.5 * n * dt;
    evaluate(step_[n].time, step_[n].values);
  }
  const std::array<bool, kSources> unresolved = find_unresolved(dt);
  means_.clear();
  collectively(context_.grid.comm, [&] {
    for (const Moment& moment : step_) refuse_impossible(moment);
    for (int n = 0; n < std::ssize(places_); ++n) {
      if (unresolved[places_[n].source]) average(n, dt);
    }
  });
}

std::array<bool, BoundaryValues::kSources> BoundaryValues::find_unresolved(double dt) const {
  std::array<double, 2UL * kSources> greatest = {};  // a departure and a range for each source
  for (std::size_t n = 0; n < places_.size(); ++n) {
    const Place& place = places_[n];
    if (!place.changes()) continue;
    const double first = step_[0].values[n];
    const double to_middle = step_[1].values[n] - first;
    const double to_last = step_[2].values[n] - first;
    double& departure = greatest[2UL * place.source];
    double& range = greatest[2UL * place.source + 1];
    const double offset = probe_offset(context_.grid, place.position);
    for (int probe = 0; probe < place.probes; ++probe) {
      const double s = (probe + offset) / place.probes;
      const double rise = place.at(step_[0].time + s * dt) - first;
      const double miss = std::abs(rise - s * (4 * (1 - s) * to_middle + (2 * s - 1) * to_last));
      if (std::isfinite(miss)) {
        departure = std::max(departure, miss - kFormulaRounding * std::abs(first));
        range = std::max(range, std::abs(rise));
      } else {
        departure = INFINITY;
      }
    }
  }
  if (any_changes_along_wall_) {
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, greatest.data(), 2 * kSources, MPI_DOUBLE, MPI_MAX,
                            context_.grid.comm));
  }
  std::array<bool, kSources> unresolved = {};
  for (std::size_t n = 0; n < kSources; ++n) {
    unresolved[n] = greatest[2 * n] > kResolvedShape * greatest[2 * n + 1];
  }
  return unresolved;
}

void BoundaryValues::average(int index, double dt) {
  const Place& place = places_[index];
  const TimeAverage found =
      time_average([&](double time) { return place.at(time); }, step_[0].time, dt);
  for (const auto [time, value] : {found.least, found.greatest}) {
    if (is_open(context_.grid, place.surface)) {
      const ReservoirRule& rule = reservoir_rule(place.surface);
      rule.refuse_impossible(rule.values_at(time), time);
    } else {
      refuse_on_wall(place, value, time);
    }
  }
  const double simpson =
      (step_[0].values[index] + 4 * step_[1].values[index] + step_[2].values[index]) / 6;
  if (std::abs(found.mean - simpson) > kResolvedMean * (found.greatest.value - found.least.value) +
                                           kFormulaRounding * std::abs(simpson)) {
    means_.emplace_back(index, found.mean);
  }
}

void BoundaryValues::refuse_impossible(const Moment& moment) const {
  for (std::size_t n = 0; n < places_.size(); ++n) {
    const Place& place = places_[n];
    if (place.formula != nullptr && !is_open(context_.grid, place.surface)) {
      refuse_on_wall(place, moment.values[n], moment.time);
    }
  }
  for (int side = 0; side < kSides; ++side) {
    const std::optional<ReservoirRule>& rule = rules_[side];
    if (rule && rule->has_formula()) {
      rule->refuse_impossible(values_of(side, moment.values), moment.time);
    }
  }
}

void BoundaryValues::refuse_on_wall(const Place& place, double value, double time) const {
  if (walls_.heating(place.surface).kind == Heating::kFlux) {
    refuse_unless_finite(*place.formula, value, place.position, time);
  } else {
    refuse_unless_temperature(*place.formula, *context_.fluid.eos, value, place.position, time);
  }
}

}  // namespace binodal

#include "study/splitting/cost.hpp"

#include <algorithm>
#include <cmath>

#include "base/communicator.hpp"
#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "files/disk.hpp"
#include "files/layout.hpp"
#include "run/machine.hpp"
#include "run/run_settings.hpp"
#include "study/splitting/rate_settings.hpp"
#include "study/splitting/states.hpp"

namespace binodal::splitting {
namespace {

// Before the first level there is a state for each path and each chain. Later each survivor has its
// root and its core, and makes one more.
double most_states(const Plan& plan) {
  const Count survivors = plan.paths / kSplit;
  return static_cast<double>(1 + plan.paths + plan.chains() + survivors);
}

double disk_needed(const Setup& setup, const Plan& plan) {
  const double snapshot =
      8192 + static_cast<double>(setup.model.grid().count()) * setup.snapshot_bytes_a_cell();
  return most_states(plan) * State::bytes(setup) +
         static_cast<double>(setup.settings[kKeep] * (kSnapshotsAPath + 2)) * snapshot;
}

/// −ln of the probability that the levels must reach: the barrier, less the entropy of the places
/// where a nucleus fits.
double expected_descent(const Grid& grid, const Plan& plan) {
  if (!plan.barrier) return NAN;
  double descent = *plan.barrier;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    descent -= std::log(std::max(1.0, grid.length[axis] / (2 * plan.radius)));
  }
  return std::max(descent, 0.0);
}

/// The steps of all paths. Each level divides the probability by kSplit.
struct Steps {
  Steps(const Setup& setup, const Plan& plan) {
    const auto paths = static_cast<double>(plan.paths);
    const auto core = static_cast<double>(plan.approach + 2 * plan.window);
    const double whole = static_cast<double>(plan.tail) + core;
    const auto moves = static_cast<double>((kSplit - 1) * setup.settings[kMoves]);
    before_levels = static_cast<double>(plan.chains() * plan.settling) + paths * whole;
    per_thermal_energy = paths / kSplit * (whole + moves * core) / std::log(kSplit);
    all = before_levels + per_thermal_energy * expected_descent(setup.model.grid(), plan);
  }

  double before_levels;
  double per_thermal_energy;
  double all;
};

}  // namespace

std::optional<Plan> possible_plan(Setup& setup) {
  if (!setup.observers.await_event() || setup.settings.get<double>("noise.amplitude") == 0) {
    return std::nullopt;
  }
  try {
    return Plan(setup);
  } catch (const InputError&) {
    return std::nullopt;  // which `binodal rate` would explain
  }
}

double expected_cell_steps(const Setup& setup, const Plan& plan) {
  return Steps(setup, plan).all * static_cast<double>(setup.model.grid().count());
}

// A level has a job for each path that survives it.
double busy_teams(const Setup& setup, const Plan& plan, MPI_Comm world) {
  const Count teams = size_of(world) / setup.model.grid().ranks;
  return static_cast<double>(std::max<Count>(1, std::min(teams, plan.paths / kSplit)));
}

std::string cost_report(const Setup& setup, const Plan& plan, double cell_step_seconds,
                        MPI_Comm world) {
  const Steps steps(setup, plan);
  const auto time_of = [&](double count) {
    return duration_text(count * static_cast<double>(setup.model.grid().count()) *
                         cell_step_seconds / busy_teams(setup, plan, world));
  };
  const std::string ranks = " on " + ranks_text(size_of(world));
  const std::string time =
      plan.barrier
          ? time_of(steps.all) + ranks + ", for " + rounded(steps.all, 2) +
                " steps over the bulk's barrier of " + rounded(*plan.barrier, 3) + " k_B T" +
                (setup.model.grid().is_bounded() ? ", which a surface may lower" : "")
          : time_of(steps.per_thermal_energy) + ranks +
                " for each k_B T of the barrier, which `binodal barrier` finds, and " +
                time_of(steps.before_levels) + " to begin";
  return "With `binodal rate`:\n  paths       " + std::to_string(plan.paths) +
         ", each with a lead of " + rounded(static_cast<double>(plan.window_start()) * plan.dt, 3) +
         " s, after settling for " + rounded(static_cast<double>(plan.settling) * plan.dt, 3) +
         " s\n  time        about " + time + "\n  disk        at most " +
         size_text(disk_needed(setup, plan)) + ", for " + rounded(most_states(plan), 6) +
         " stored states and the reactive paths\n";
}

void refuse_if_disk_is_short(const Setup& setup, const Plan& plan) {
  const double needed = disk_needed(setup, plan);
  const std::filesystem::path root = setup.settings[run_settings::kDirectory];
  on_first_rank(setup.model.grid().comm, [&] {
    const double free = disk_available(root);
    if (needed <= free || std::filesystem::exists(root / layout::kSplitting)) return;
    setup.settings.refuse(kPaths, "their states need up to " + size_text(needed) +
                                      " of disk, and " + size_text(free) + " is free");
  });
}

}  // namespace binodal::splitting

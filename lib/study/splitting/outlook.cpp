#include "study/splitting/outlook.hpp"

#include <cmath>

#include "base/text.hpp"
#include "files/disk.hpp"
#include "files/layout.hpp"
#include "run/console.hpp"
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
  const SnapshotContent& content = setup.snapshot_content;
  const double snapshot = 8192 + static_cast<double>(setup.model.grid().count()) *
                                     static_cast<double>(content.datasets.size()) *
                                     (content.precision == Precision::kSingle ? 4 : 8);
  return most_states(plan) * State::bytes(setup) +
         static_cast<double>(setup.settings[kKeep] * (kSnapshotsAPath + 2)) * snapshot;
}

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

std::string outlook(const Setup& setup, const Plan& plan, double step_seconds) {
  const auto paths = static_cast<double>(plan.paths);
  const auto core = static_cast<double>(plan.approach + 3 * plan.window);
  const double whole = static_cast<double>(plan.tail) + core;
  const double first = static_cast<double>(plan.chains() * plan.settling) + paths * whole;
  const double level =
      paths / kSplit * (whole + static_cast<double>((kSplit - 1) * setup.settings[kMoves]) * core);
  const std::string time = duration_text(first * step_seconds) + ", and " +
                           duration_text(level * step_seconds / std::log(kSplit)) +
                           " for each k_B T of the barrier, shared among the ranks";
  return "With `binodal rate`:\n  paths       " + std::to_string(plan.paths) +
         ", each with a lead of " + rounded(static_cast<double>(plan.window_start()) * plan.dt, 3) +
         " s, after settling for " + rounded(static_cast<double>(plan.settling) * plan.dt, 3) +
         " s\n  time        about " + time + "\n  disk        at most " +
         size_text(disk_needed(setup, plan)) + ", for " + rounded(most_states(plan), 6) +
         " stored states and the reactive paths";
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

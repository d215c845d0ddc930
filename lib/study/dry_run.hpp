// Setting a case up without running it, to learn what a launch would refuse, warn of and cost.
#pragma once

#include <cmath>

#include "diagnostics/assessment.hpp"
#include "run/console.hpp"
#include "run/setup.hpp"

namespace binodal {

struct DryRun {
  std::vector<std::string> warnings = {};
  /// Cells times steps, of all its runs or paths. Infinite without an end, and NaN if unknown.
  double cell_steps = NAN;
};

/// All that `binodal check` says of a case.
struct CheckReport : DryRun {
  std::string text;
  std::string settings;            ///< with the computed values
  double cell_step_seconds = NAN;  ///< the wall time, with all ranks at work
  std::string refusal;             ///< one that the text helps to understand, and so comes after it
};

/// Of a run from the solver's present state. It refuses nothing. Collective.
DryRun warnings_and_work(Setup& setup, const Assessment& assessment);

/// Gives `setup` the state in the checkpoint of `directory`, or without one its first. Throws what
/// the run would refuse there. Collective.
DryRun dry_run_from(Setup& setup, const std::optional<std::filesystem::path>& directory,
                    bool has_new_physics);

/// Why a launch would be refused; empty if it would not.
std::string refusal_of(const Setup& setup, const Assessment& assessment);

/// The report on a run from the solver's present state, with a few steps timed and thrown away. Its
/// cost is that on the setup's own ranks. Collective.
CheckReport report_on_run(Setup& setup, Console& console);

}  // namespace binodal

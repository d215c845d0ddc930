#include "run/run_settings.hpp"
#include "settings/overruled.hpp"

namespace binodal::run_settings {

const Setting<std::filesystem::path> kDirectory(
    {.name = "output.directory",
     .help = "Where the run writes, relative to the working directory. Without it, the case "
             "NAME.ini writes to runs/NAME, runs/NAME-barrier or runs/NAME-rate.",
     .passive = true});
const Setting<bool> kOverwrite(
    {.name = "output.overwrite",
     .help = "Replace an earlier run in the directory. It holds for one launch, and is not saved.",
     .fallback = "false",
     .passive = true});
const Setting<Count> kSnapshotEvery(
    {.name = "output.every",
     .help = "Steps between snapshots. The first and last states are written even with 0.",
     .fallback = "0",
     .range = kNonNegative,
     .passive = true});
const Setting<double> kSnapshotInterval(
    {.name = "output.interval",
     .help = "Simulated time between snapshots. Each is taken at the first step that reaches a "
             "multiple of it; no step is shortened.",
     .unit = "s",
     .range = kPositive,
     .passive = true});
const Setting<std::vector<std::string>> kSnapshotFields(
    {.name = "output.fields",
     .help =
         "What a snapshot holds, of density, temperature, pressure, velocity, velocity_x and so "
         "on, and any field that a term adds. One that starts another run needs density and "
         "temperature.",
     .fallback = "density temperature pressure velocity",
     .passive = true});
const Setting<std::string> kSnapshotPrecision(
    {.name = "output.precision",
     .help = "The numbers in a snapshot. Checkpoints are always float64.",
     .fallback = "float64",
     .words = {"float64", "float32"},
     .passive = true});
const Setting<double> kProgressInterval(
    {.name = "output.progress",
     .help = "Wall time between progress lines, when they do not go to a terminal. 0 prints none "
             "anywhere.",
     .unit = "s",
     .fallback = "10",
     .range = kNonNegative,
     .passive = true});
const Setting<Count> kHistoryEvery(
    {.name = "history.every",
     .help = "Steps between rows of history.csv. The first and last states have a row even with 0.",
     .fallback = "100",
     .range = kNonNegative,
     .passive = true});
const Setting<Count> kCheckpointEvery(
    {.name = "checkpoint.every",
     .help = "Steps between checkpoints; 0 leaves them to the wall clock. The first and last "
             "states always have one.",
     .fallback = "0",
     .range = kNonNegative,
     .passive = true});
const Setting<double> kWallInterval({.name = "checkpoint.wall_interval",
                                     .help = "Wall time between checkpoints; 0 for none.",
                                     .unit = "s",
                                     .fallback = "600",
                                     .range = kNonNegative,
                                     .passive = true});
const Setting<double> kWallBudget(
    {.name = "checkpoint.wall_budget",
     .help = "Stop at a checkpoint before this much wall time has passed since the launch.",
     .unit = "s",
     .range = kPositive,
     .passive = true});
const Setting<bool> kAllowUnstable(
    {.name = "time.allow_unstable",
     .help = "Accept a fixed time.dt above the stability limit, with a warning.",
     .fallback = "false",
     .passive = true});
const Setting<Count> kMembers(
    {.name = "ensemble.members",
     .help = "Run this many seeds, counting up from noise.seed, and average over them. 0 is a "
             "single run.",
     .fallback = "0",
     .range = {.low = 0, .high = 1e6},
     .passive = true});
const Setting<Count> kMemberRanks(
    {.name = "ensemble.member_ranks",
     .help = "The fewest ranks to give a member. Raise it if members of one rank each would not "
             "fit in memory together.",
     .fallback = "1",
     .range = {.low = 1},
     .passive = true});

namespace {

void ignore_overruled_launch(const RuleContext& model) {
  Settings& settings = model.settings;
  if (!settings.find<double>("time.dt"))
    settings.ignore(kAllowUnstable.name(), "without a fixed time.dt");
  if (settings[kMembers] == 0) settings.ignore(kMemberRanks.name(), "without ensemble.members");
}
const OverruledSettings kLaunchOverruled(ignore_overruled_launch);

}  // namespace

void name_directory_after(const std::filesystem::path& case_file, Settings& settings,
                          const std::string& suffix) {
  if (!settings.find(kDirectory)) settings.set(kDirectory, "runs" / (case_file.stem() += suffix));
}

}  // namespace binodal::run_settings

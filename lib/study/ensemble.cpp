#include "study/ensemble.hpp"

#include <algorithm>

#include "fluid/summary.hpp"
#include "run/change_log.hpp"
#include "run/resumption.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"

namespace binodal {

namespace fs = std::filesystem;
using namespace run_settings;

Ensemble::Ensemble(Settings settings, std::string saved)
    : settings_(std::move(settings)),
      saved_(std::move(saved)),
      plan_{settings_[kDirectory], settings_.get<Count>("noise.seed"), settings_[kMembers]} {
  static_cast<void>(member(plan_.members - 1));  // is the seed in range?
  if (saved_.empty()) return;
  changes_ = allowed_changes(saved_, settings_);
  if (std::ranges::count(changes_, "noise.seed", &SettingChange::name) > 0) {
    settings_.refuse("noise.seed", "an ensemble keeps its seeds; raise ensemble.members for more");
  }
  keep_computed(saved_, settings_);
}

Dispatcher::Job Ensemble::member(Count number) const {
  const Count seed = plan_.first_seed + number;
  Settings settings = settings_;
  settings.assign("noise.seed", std::to_string(seed));
  settings.assign(kMembers.name(), "default");
  settings.assign(kMemberRanks.name(), "default");
  settings.set(kDirectory, plan_.directory_of(seed));
  return {settings, "seed " + std::to_string(seed) + ": "};
}

DryRun Ensemble::dry_run(MPI_Comm team, double memory) {
  Setup setup(settings_, team, memory);
  const Model& model = setup.model;
  plan_.volume = model.grid().cell_volume() * static_cast<double>(model.grid().fluid_count());
  plan_.fixed_step = settings_.find<double>("time.dt").has_value();
  plan_.event_stride = setup.observers.event_stride();
  setup.refuse_endless();

  DryRun found;
  if (saved_.empty()) {
    found = dry_run_from(setup, std::nullopt, true);
  } else if (!changes_.empty()) {
    found = dry_run_from(setup, plan_.directory_of(plan_.first_seed),
                         !std::ranges::all_of(changes_, &SettingChange::passive));
  }
  if ((saved_.empty() || !changes_.empty()) && plan_.members > 1 &&
      settings_.get<double>("noise.amplitude") == 0) {
    found.warnings.emplace_back("without noise, the members of an ensemble do not differ");
  }
  if (!saved_.empty()) changes_ = allowed_changes(saved_, model);
  fluid_ = FluidSummary(model.settings(), *model.fluid().eos, model.fluid().kappa_curve()).json();
  resolved_ = model.settings().to_text();
  return found;
}

void Ensemble::open(Console& console, MPI_Comm team) const {
  if (!saved_.empty()) log_ensemble_changes(changes_, plan_.root, console, team);
  on_first_rank(team, [&] {
    fs::create_directories(plan_.root);
    replace_file(plan_.root / layout::kSettings, resolved_, Durability::kPowerCut);
    replace_file(plan_.root / layout::kFluid, fluid_);
    write_status(plan_.root, {});
    fs::create_directories(plan_.root / layout::kMembers);
  });
}

void Ensemble::conclude(bool has_work_left, const Output& output, Console& console, MPI_Comm comm) {
  plan_.has_work_left = has_work_left;
  write_statistics(plan_, output, console, comm);
}

void run_ensemble(Settings settings, bool resumes, MPI_Comm world) {
  const SignalGuard guard;
  const RunDirectory::Use use = use_of_directory(settings, resumes);
  const fs::path root = settings[kDirectory];
  const Count members = settings[kMembers];
  Dispatcher dispatcher(members, settings[kMemberRanks], world);
  MPI_Comm team = dispatcher.team();
  Console console(world);

  RunDirectory::check(root, use, world);
  std::optional<RunDirectory> directory;
  if (resumes) directory.emplace(root, use, world);
  Ensemble ensemble(std::move(settings), resumes ? saved_settings(root, world) : "");
  // Each team tries the settings, so that a mistake is reported once and leaves nothing behind.
  by_teams(world, team, [&] {
    for (const std::string& warning : ensemble.dry_run(team, dispatcher.memory()).warnings) {
      console.warn(warning);
    }
  });
  if (!resumes) directory.emplace(root, use, world);
  on_first_team(world, team, [&] { ensemble.open(console, team); });
  console.say("An ensemble of " + std::to_string(members) + " members, writing to " +
              root.string());

  const Dispatcher::Jobs jobs = [&](Count number) { return ensemble.member(number); };
  Dispatcher::Outcome outcome = dispatcher.run(root, members, jobs);
  outcome.conclude(world, [&] {
    const auto has_work_left = [&] { return outcome.leaves_work(jobs, 0, members); };
    ensemble.conclude(ask_first_rank(world, has_work_left), *directory, console, world);
  });
}

}  // namespace binodal

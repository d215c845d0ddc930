// `binodal rate`: the study's directory, its messages, and the order of its work.
#include <algorithm>

#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "files/layout.hpp"
#include "run/progress_report.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "study/splitting/cost.hpp"
#include "study/splitting/estimate.hpp"
#include "study/splitting/rate_settings.hpp"
#include "study/splitting/reactive_paths.hpp"
#include "study/task.hpp"

namespace binodal::splitting {
namespace {

namespace fs = std::filesystem;
using namespace run_settings;

constexpr Count kMostTeams = 2000;  // the families of the most paths

/// The settings have been accepted if this returns.
DryRun admit(Propagator& propagator) {
  propagator.plan_from_state();
  Setup& setup = propagator.setup();
  const Assessment assessment = setup.assess();
  assessment.refuse_unstable_step();
  refuse_if_disk_is_short(setup, propagator.plan());
  std::vector<std::string> warnings = warnings_and_work(setup, assessment).warnings;
  for (const std::string& warning : warnings) {
    if (warning.starts_with(kNoEvent)) throw InputError(warning);
  }
  if (setup.settings.get<double>("noise.filter_width") > propagator.plan().radius / 2) {
    warnings.push_back(
        "noise.filter_width is over half the nucleus's radius of " +
        rounded(propagator.plan().radius, 3) +
        " cm, so the filter takes away noise that makes a nucleus, and the rate will be too low");
  }
  if (propagator.plan().has_short_lead) {
    warnings.emplace_back(
        "rate.lead_time is under half of what the sound and heat around a nucleus need, so the "
        "rate may be too low and its interval too narrow");
  }
  return {warnings, expected_cell_steps(setup, propagator.plan())};
}

/// Every finished job must stay what the settings would give.
void refuse_changes(const std::string& saved, const Settings& settings,
                    const Propagator& propagator) {
  std::vector<std::string> sections = propagator.events().names();
  sections.emplace_back("rate");
  for (const SettingChange& change : allowed_changes(saved, settings)) {
    const bool is_free = change.name == kPatience.name() || change.name == kKeep.name();
    const std::string section = change.name.substr(0, change.name.find('.'));
    if (is_free || (change.passive && std::ranges::count(sections, section) == 0)) continue;
    settings.refuse(change.name,
                    "the paths so far depend on it, so it cannot change on resume. Start anew "
                    "with `binodal rate`");
  }
}

class RateStudy {
 public:
  RateStudy(Settings settings, MPI_Comm world, const RunOptions& options)
      : settings_(std::move(settings)),
        root_(settings_[kDirectory]),
        use_(use_of_directory(settings_, options.resumes)),
        world_(world),
        dispatcher_(kMostTeams, settings_[kMemberRanks], world),
        console_(world, options.label),
        is_alone_(options.label.empty()) {
    RunDirectory::check(root_, use_, world_);
    std::string saved;
    if (options.resumes) {
      directory_ = std::make_unique<RunDirectory>(root_, use_, world_);
      saved = saved_settings(root_, world_);
      keep_computed(saved, settings_);
    }
    by_teams(world_, dispatcher_.team(), [&] {
      propagator_ = std::make_unique<Propagator>(settings_, dispatcher_.team(),
                                                 options.memory.value_or(dispatcher_.memory()));
      if (options.resumes) refuse_changes(saved, settings_, *propagator_);
      for (const std::string& warning : admit(*propagator_).warnings) {
        if (options.label.empty()) console_.warn(warning);
      }
    });
  }

  RunState run() {
    const bool resumes = use_ == RunDirectory::Use::kResume;
    if (resumes && ask_first_rank(world_, [&] {
          return is_complete(read_status(root_).value_or(Status{}).state);
        })) {
      console_.say("The rate is already in " + (root_ / "rate.csv").string());
      return RunState::kFinished;
    }
    open();
    Stages stages(root_, dispatcher_, world_);
    try {
      relax_without_noise(stages);
      split(stages);
    } catch (const Interruption& interruption) {
      publish({.state = RunState::kInterrupted, .reason = interruption.reason});
      if (gather_signals(world_).stop_signal.empty() && is_alone_ && !stages.has_advanced()) {
        settings_.refuse(kWallBudget,
                         "no path of the study was finished in this time, so a resume "
                         "with it would get no further. Give more");
      }
      console_.say("Stopped by " + interruption.reason +
                   ". Continue with: " + resume_command(root_));
      return RunState::kInterrupted;
    } catch (const Error& error) {
      if (rank_in(world_) == 0) {
        write_status(root_, {.state = RunState::kFailed, .reason = error.what()});
      }
      throw;
    }
    return RunState::kFinished;
  }

 private:
  /// The first stage. Later launches must begin from the same state, whatever its files now hold.
  void relax_without_noise(Stages& stages) {
    constexpr double kRounding = 1e-10;  // another build may give other last bits
    const Stages::Numbers first =
        stages
            .next(1,
                  [&](Count /*number*/) {
                    propagator_->relax().write(stages.state(kQuietBranch), propagator_->setup());
                    return propagator_->fingerprint();
                  })
            .front();
    by_teams(world_, dispatcher_.team(), [&] {
      if (!std::ranges::equal(first, propagator_->fingerprint(), [](double was, double is) {
            return std::abs(is - was) <= kRounding * was;
          })) {
        throw InputError(
            "the initial state is not the one that the study began from. Put back its "
            "input files, or start anew with `binodal rate`");
      }
      State(stages.state(kQuietBranch), propagator_->setup()).put_into(propagator_->setup().solver);
      propagator_->plan_from_state();
    });
  }

  void open() {
    if (!directory_) directory_ = std::make_unique<RunDirectory>(root_, use_, world_);
    on_first_team(world_, dispatcher_.team(),
                  [&] { write_description(root_, propagator_->setup().model); });
    publish({});
  }

  void publish(const Status& status) {
    on_first_rank(world_, [&] { write_status(root_, status); });
  }

  void write(const std::string& name, const std::string& text) {
    on_first_rank(world_, [&] { replace_file(directory_->path(name), text); });
  }

  void split(Stages& stages) {
    const Plan& plan = propagator_->plan();
    console_.say("Splitting " + std::to_string(plan.paths) + " paths, writing to " +
                 root_.string() + ". Settling and the first paths take as long as two levels");
    Population population(*propagator_, stages);
    while (population.pass_next_level()) {
      refuse_failing_paths(population);
      if (stages.was_recalled()) continue;
      const Level& level = population.levels().back();
      write("levels.csv", level_table(population));
      if (plan.barrier) {  // of which the box's sites and attempts take a part
        report_progress(std::min(0.95, -std::log(level.probability) / *plan.barrier), world_);
      }
      console_.show_progress("level " + std::to_string(population.levels().size()) +
                             ": probability " + rounded(level.probability, 2) + ", " +
                             rounded(level.ancestors, 3) + " ancestors, " +
                             duration_text(wall_time()));
    }
    const Grid& grid = propagator_->setup().model.grid();
    Estimate estimate(population, plan,
                      grid.cell_volume() * static_cast<double>(grid.fluid_count()));
    write("levels.csv", level_table(population));
    estimate.warnings.merge(write_reactive_paths(population, *propagator_, stages, root_, world_));
    write("rate.csv", estimate.table);
    publish(
        {.state = RunState::kFinished, .results = estimate.results, .warnings = estimate.warnings});
    on_first_rank(world_, [&] { fs::remove_all(root_ / layout::kSplitting); });
    report_progress(1, world_);
    console_.say(estimate.summary);
    for (const auto& [kind, text] : estimate.warnings) console_.warn(text);
  }

  static void refuse_failing_paths(const Population& population) {
    constexpr double kMostUnphysical = 0.05;
    if (population.unphysical() <= kMostUnphysical) return;
    throw UnphysicalError(
        "too many trial paths have become unphysical for the rate to mean anything. The nucleus "
        "may hold too few molecules a cell, or need finer cells or a shorter step: `binodal run` "
        "from the saddle of `binodal barrier` says which");
  }

  Settings settings_;
  fs::path root_;
  RunDirectory::Use use_;
  MPI_Comm world_;
  Dispatcher dispatcher_;
  Console console_;
  bool is_alone_;  ///< and not a point of a sweep
  std::unique_ptr<Propagator> propagator_;
  std::unique_ptr<RunDirectory> directory_;
};

class Rate final : public Task {
 public:
  explicit Rate(const Context& /*context*/) {}

  [[nodiscard]] DryRun dry_run(const Settings& settings, const std::string& saved, MPI_Comm comm,
                               double memory) const override {
    const Communicator team = team_for(kMostTeams, settings[kMemberRanks], comm);
    DryRun found;
    on_each_team(comm, team, [&] {
      Propagator propagator(settings, team, memory);
      if (!saved.empty()) refuse_changes(saved, settings, propagator);
      found = admit(propagator);
    });
    return found;
  }

  [[nodiscard]] CheckReport check(const Settings& settings, MPI_Comm comm,
                                  double memory) const override {
    const Communicator team = team_for(kMostTeams, settings[kMemberRanks], comm);
    Console console(comm);
    CheckReport report;
    on_each_team(comm, team, [&] {
      Propagator propagator(settings, team, memory);
      const DryRun found = admit(propagator);
      Setup& setup = propagator.setup();
      report = report_on_run(setup, console);
      static_cast<DryRun&>(report) = found;
      report.text += '\n' + cost_report(setup, propagator.plan(), report.cell_step_seconds, comm);
      report.cell_step_seconds /= busy_teams(setup, propagator.plan(), comm);
    });
    return report;
  }

  RunState perform(Settings settings, MPI_Comm comm, const RunOptions& options) const override {
    const SignalGuard guard;
    return RateStudy(std::move(settings), comm, options).run();
  }
};

const Registration<Task, Rate> kRegistration("rate", "the rate of a rare event, by splitting");

}  // namespace
}  // namespace binodal::splitting

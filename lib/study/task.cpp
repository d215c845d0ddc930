#include "study/task.hpp"

#include <algorithm>

#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "study/trial.hpp"

namespace binodal {

const Setting<std::string> kCommand(
    {.name = "study.command",
     .help =
         "The command that the case is for. Each sets this itself; `binodal check` reads it, and "
         "so does `binodal resume`.",
     .fallback = "run",
     .words = {"run", "barrier", "rate"},
     .passive = true});

std::unique_ptr<Task> task_of(const Settings& settings) {
  return Registry<Task>::create(settings[kCommand], {settings}, kCommand.name());
}

namespace {

class SingleRun final : public Task {
 public:
  explicit SingleRun(const Context& /*context*/) {}

  [[nodiscard]] std::vector<std::string> try_out(const Settings& settings, MPI_Comm comm,
                                                 double memory) const override {
    Setup setup(settings, comm, memory);
    return try_state(setup, std::nullopt, true);
  }

  [[nodiscard]] std::vector<std::string> try_resume(const Settings& settings,
                                                    const std::string& saved, MPI_Comm comm,
                                                    double memory) const override {
    Setup setup(settings, comm, memory);
    return try_state(
        setup, settings[run_settings::kDirectory],
        !std::ranges::all_of(allowed_changes(saved, settings), &SettingChange::passive));
  }

  RunState perform(Settings settings, MPI_Comm comm, const RunOptions& options) const override {
    return Run(std::move(settings), comm, options).advance();
  }
};

const Registration<Task, SingleRun> kRegistration("run", "a simulation");

}  // namespace
}  // namespace binodal

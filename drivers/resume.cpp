// binodal resume DIR
#include <algorithm>

#include "command.hpp"
#include "files/layout.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "settings/sources.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

void resume(const Invocation& invocation) {
  using run_settings::kDirectory;
  const std::filesystem::path directory = invocation.operand();
  Settings settings = invocation.settings_from_text(saved_settings(directory, MPI_COMM_WORLD),
                                                    directory / layout::kSettings);
  // The saved name is not compared: the directory may have been moved.
  const bool names_directory = std::ranges::any_of(invocation.options(), [](const Option& option) {
    return setting_of(option) == find_setting(kDirectory.name());
  });
  std::error_code missing;
  if (names_directory && !equivalent(settings[kDirectory], directory, missing)) {
    settings.refuse(kDirectory,
                    "a run continues in its own directory. Copy that, and resume the copy");
  }
  settings.set(kDirectory, directory);
  launch(settings, true, MPI_COMM_WORLD);
}

const CommandRegistration kResume(
    {.name = "resume",
     .operand = "DIR",
     .summary = "Continue a run, an ensemble or a sweep, on any number of ranks",
     .help = "Settings given here, or edited in DIR/settings.ini, apply from the checkpoint on and "
             "are recorded in DIR/changes.csv. The grid cannot change. Values given for a swept "
             "setting are added to those it has.",
     .run = resume});

}  // namespace
}  // namespace binodal

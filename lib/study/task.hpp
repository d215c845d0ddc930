// What a command does with one case: run it, or find its barrier or its rate. A sweep does the same
// at each of its points.
#pragma once

#include <binodal/registry.hpp>

#include "run/run.hpp"
#include "study/dry_run.hpp"

namespace binodal {

/// Names the task. Each command sets it, and a resume reads it back.
extern const Setting<std::string> kCommand;

/// Every call is collective over `comm`, and takes settings without a sweep.
class Task {
 public:
  static constexpr const char* kKind = "task";
  struct Context {
    const Settings& settings;
  };

  virtual ~Task() = default;

  /// Throws what perform() would refuse at its start. Writes no file. A rank may take `memory`
  /// bytes. For a resume in output.directory, `saved` is the text of the settings there.
  [[nodiscard]] virtual DryRun dry_run(const Settings& settings, const std::string& saved,
                                       MPI_Comm comm, double memory) const = 0;
  /// Likewise for a new launch, with all that `binodal check` prints.
  [[nodiscard]] virtual CheckReport check(const Settings& settings, MPI_Comm comm,
                                          double memory) const = 0;
  /// Starts or resumes in output.directory, and goes as far as it can. status.ini there then has
  /// the state and the results. Throws UnphysicalError if the task itself has failed.
  virtual RunState perform(Settings settings, MPI_Comm comm, const RunOptions& options) const = 0;
};

std::unique_ptr<Task> task_of(const Settings& settings);

}  // namespace binodal

#include "base/launcher.hpp"

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <cstdlib>
#include <string>

#include "base/communicator.hpp"

namespace binodal {
namespace {

struct Launcher {
  const char* task_count;  ///< the variable
  const char* cure;
};

constexpr const char* kOtherMpiexec = "Use the mpiexec of the MPI that Binodal was built with";
constexpr const char* kOtherPlugin =
    "Give srun the --mpi that suits Binodal's MPI, as a rule pmix for Open MPI and pmi2 for MPICH "
    "(`srun --mpi=list` names them), or launch with that MPI's mpiexec";

// Slurm comes last: an mpiexec starts its daemons with srun, whose count its ranks inherit.
// SLURM_NTASKS would not do, since a batch script and all that it runs have it.
constexpr std::array<Launcher, 3> kLaunchers = {{{"OMPI_COMM_WORLD_SIZE", kOtherMpiexec},
                                                 {"PMI_SIZE", kOtherMpiexec},
                                                 {"SLURM_STEP_NUM_TASKS", kOtherPlugin}}};

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

/// srun --mpi=pmi2 speaks as MPICH's mpiexec does, but names the job too.
bool is_srun_with_pmi() { return is_set("PMI_JOBID") && is_set("SLURM_STEP_NUM_TASKS"); }

}  // namespace

bool has_launcher() {
  return std::ranges::any_of(
      std::array{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_STEP_ID"}, is_set);
}

void refuse_unconnected_tasks() {
  if (is_set("BINODAL_SEPARATE_TASKS")) return;
  const auto* const launcher = std::ranges::find_if(kLaunchers, is_set, &Launcher::task_count);
  if (launcher == kLaunchers.end()) return;
  // Of the tasks of srun --pty, only one has the terminal at which this command was typed.
  if (launcher == &kLaunchers.back() && is_set("SLURM_PTY_PORT")) return;
  const long tasks = std::strtol(std::getenv(launcher->task_count), nullptr, 10);
  const int ranks = size_of(MPI_COMM_WORLD);
  if (tasks <= ranks) return;
  throw InputError("the launcher has started " + std::to_string(tasks) + " tasks (" +
                   launcher->task_count + "), but MPI has " + std::to_string(ranks) +
                   (ranks == 1 ? " rank" : " ranks") + ", so they are not connected. " +
                   (is_srun_with_pmi() ? kOtherPlugin : launcher->cure) +
                   ". If each task is meant to be a run of its own, set BINODAL_SEPARATE_TASKS=1");
}

}  // namespace binodal

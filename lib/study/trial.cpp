#include "study/trial.hpp"

#include "files/checkpoints.hpp"
#include "run/assessment.hpp"
#include "run/lookout.hpp"

namespace binodal {

std::vector<std::string> try_state(Setup& trial,
                                   const std::optional<std::filesystem::path>& directory,
                                   bool has_new_physics) {
  MPI_Comm comm = trial.model.grid().comm;
  const std::optional<DataFile> checkpoint =
      directory ? Checkpoints(*directory, comm).open(Checkpoints::Which::kLatest) : std::nullopt;
  if (checkpoint) {
    trial.restore(*checkpoint);
  } else {
    trial.start();
  }
  const Assessment assessment(trial);
  if (has_new_physics) assessment.refuse_unstable_step();
  trial.refuse_endless();
  std::vector<std::string> warnings = assessment.warnings();
  if (trial.solver.clock().step > 0) return warnings;  // then each run speaks for itself
  for (std::string& warning : Lookout(trial.model, trial.solver).start()) {
    warnings.push_back(std::move(warning));
  }
  return warnings;
}

}  // namespace binodal

#include <binodal/simulation.hpp>

#include "run/resumption.hpp"
#include "run/run.hpp"
#include "run/run_settings.hpp"

namespace binodal {

Simulation::Simulation(std::unique_ptr<Run> run) : run_(std::move(run)) {}

Simulation::Simulation(const Settings& settings, MPI_Comm comm)
    : Simulation(std::make_unique<Run>(settings, comm, RunOptions{.needs_end = false})) {}

Simulation Simulation::resume(const std::filesystem::path& directory,
                              const std::map<std::string, std::string>& changes, MPI_Comm comm) {
  Settings settings = Settings::from_text(saved_settings(directory, comm));
  for (const auto& [name, text] : changes) settings.assign(name, text);
  settings.set(run_settings::kDirectory, directory);
  return Simulation(
      std::make_unique<Run>(settings, comm, RunOptions{.resumes = true, .needs_end = false}));
}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

RunState Simulation::run() {
  run_->setup().refuse_endless();
  return run_->advance();
}

RunState Simulation::advance(Count steps) { return run_->advance(steps); }
void Simulation::checkpoint() { run_->checkpoint(); }

const FieldArrays<const double>& Simulation::fields() { return run_->setup().solver.fields(); }
const Clock& Simulation::clock() const { return run_->setup().solver.clock(); }
const Settings& Simulation::settings() const { return run_->setup().settings; }
const Grid& Simulation::grid() const { return run_->setup().model.grid(); }
const Fluid& Simulation::fluid() const { return run_->setup().model.fluid(); }

}  // namespace binodal

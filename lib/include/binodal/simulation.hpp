// A run, driven from C++. It writes the same directory as `binodal run`.
//
//   const binodal::Session session(argc, argv);
//   binodal::Simulation simulation(session.read_case("case.ini"));
//   while (simulation.advance(100) == binodal::RunState::kRunning) look_at(simulation.fields());
#pragma once

#include <binodal/clock.hpp>
#include <binodal/context.hpp>
#include <filesystem>
#include <map>
#include <memory>
#include <string>

namespace binodal {

enum class RunState {
  kRunning,
  kFinished,     ///< at time.steps or time.end
  kEvent,        ///< an observer has stopped it
  kInterrupted,  ///< by a signal or by checkpoint.wall_budget
  kFailed,       ///< a call has thrown
};

class Run;

/// It must not outlive the Session. Calls are collective, except the const ones, and report a
/// failure by throwing an Error on every rank.
class Simulation {
 public:
  /// Starts a run in output.directory, and writes its first state.
  explicit Simulation(const Settings& settings, MPI_Comm comm = MPI_COMM_WORLD);
  /// Continues from a directory's checkpoint. `changes` maps names of settings to new values.
  static Simulation resume(const std::filesystem::path& directory,
                           const std::map<std::string, std::string>& changes = {},
                           MPI_Comm comm = MPI_COMM_WORLD);
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Steps until the run is over, and says why it is.
  RunState run();
  /// Takes up to `steps` steps. Once the run is over its files are complete, and this does nothing.
  RunState advance(Count steps);
  /// Writes a checkpoint and the results so far. Call it before leaving a run that is not over.
  void checkpoint();

  /// This rank's cells, valid until the next step.
  const FieldArrays<const double>& fields();
  [[nodiscard]] const Clock& clock() const;
  [[nodiscard]] const Settings& settings() const;
  [[nodiscard]] const Grid& grid() const;
  [[nodiscard]] const Fluid& fluid() const;

 private:
  explicit Simulation(std::unique_ptr<Run> run);
  std::unique_ptr<Run> run_;
};

}  // namespace binodal

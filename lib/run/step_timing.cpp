#include "run/step_timing.hpp"

#include <algorithm>

#include "diagnostics/run_monitor.hpp"
#include "run/stop_signals.hpp"

namespace binodal {

double time_a_step(Setup& setup, Console& console) {
  constexpr double kLongEnough = 0.1;  // s
  constexpr int kMostSteps = 200;
  Solver& solver = setup.solver;
  MPI_Comm comm = setup.model.grid().comm;
  RunMonitor monitor(setup.model, solver);
  static_cast<void>(monitor.start());  // its cures rest on the first state
  double last = gather_signals(comm).wall_time;
  const double start = last;
  double shortest = 0;  // the first step touches new memory, and others may share the machine
  try {
    for (int step = 0; step < kMostSteps && !solver.at_end(); ++step) {
      if (step >= 2 && last - start > kLongEnough) break;
      solver.step();
      solver.check_steps();
      const double now = gather_signals(comm).wall_time;
      shortest = step == 0 ? now - last : std::min(shortest, now - last);
      last = now;
    }
  } catch (const UnphysicalError& error) {
    console.warn(std::string("a trial of the first steps has failed: ") + error.what() +
                 monitor.cures(error));
  }
  return shortest;
}

}  // namespace binodal

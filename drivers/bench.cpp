// binodal bench: the cost of a step, on the path that `run` takes.
#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>
#include <cstdio>

#include "base/text.hpp"
#include "command.hpp"
#include "stepping/solver.hpp"

namespace binodal {
namespace {

/// Liquid argon with noise, in cells of 5 nm.
std::string benchmark_case(const std::vector<Count>& cells) {
  std::string counts;
  std::string lengths;
  for (const Count count : cells) {
    counts += " " + std::to_string(count);
    lengths += " " + exact(5e-7 * static_cast<double>(count));
  }
  return "[grid]\ncells =" + counts + "\nlength =" + lengths +
         "\ndepth = 1e-4\n[initial]\ndensity = 0.63\ntemperature = 145.85\n";
}

double seconds_for(Solver& solver, Count steps, MPI_Comm comm) {
  check_mpi(MPI_Barrier(comm));
  const double start = MPI_Wtime();
  for (Count step = 0; step < steps; ++step) solver.step();
  double seconds = MPI_Wtime() - start;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, comm));
  return seconds;
}

void measure(const Invocation& invocation, Settings settings) {
  if (invocation.operand().empty() && !invocation.has("automatic-step") &&
      !settings.is_given("time.dt")) {
    settings.assign("time.dt", "5e-13");
  }
  Model model(settings, MPI_COMM_WORLD);
  const Grid& grid = model.grid();
  Solver solver(model);
  const auto shape = settings.get<std::string>("initial.shape");
  solver.start(*Registry<InitialState>::create(shape, model.context(), "initial.shape"));

  seconds_for(solver, 1, grid.comm);
  const double trial = seconds_for(solver, 2, grid.comm) / 2;
  const double budget = invocation.flag<double>("seconds").value_or(1);
  std::array<double, 9> nanoseconds = {};
  const Count steps = std::max<Count>(1, std::llround(budget / trial / nanoseconds.size()));
  for (double& interval : nanoseconds) {
    interval =
        1e9 * seconds_for(solver, steps, grid.comm) / static_cast<double>(steps * grid.count());
  }
  std::sort(nanoseconds.begin(), nanoseconds.end());

  std::vector<std::string> counts(grid.dimension);
  for (int axis = 0; axis < grid.dimension; ++axis) counts[axis] = std::to_string(grid.cells[axis]);
  if (grid.rank == 0) {
    std::printf("%-12s %7.1f ns a cell and step on %d rank%s (the median of %.1f to %.1f)\n",
                joined(counts, "x").c_str(), nanoseconds[nanoseconds.size() / 2], grid.ranks,
                grid.ranks > 1 ? "s" : "", nanoseconds.front(), nanoseconds.back());
    std::fflush(stdout);
  }
}

void bench(const Invocation& invocation) {
  if (!invocation.operand().empty()) {
    return measure(invocation, invocation.settings_from_file(invocation.operand()));
  }
  std::vector<std::vector<Count>> grids = {{128, 128}, {512, 512}, {32, 32, 32}, {128, 128, 128}};
  if (const auto cells = invocation.settings_from_text().find<std::vector<Count>>("grid.cells")) {
    grids = {*cells};
  }
  for (const auto& cells : grids) {
    measure(invocation, invocation.settings_from_text(benchmark_case(cells), "the benchmark"));
  }
}

const CommandRegistration kBench({
    .name = "bench",
    .operand = "[CASE]",
    .summary = "Time the solver, in ns a cell and step",
    .help =
        "Without a case it steps liquid argon with noise at 128^2, 512^2, 32^3 and 128^3, or on "
        "the grid of --grid.cells. Other settings apply too. It writes no file.",
    .flags = {{.name = "seconds",
               .help = "how long to time each grid (1)",
               .value = "S",
               .unit = "s",
               .range = kPositive},
              {.name = "automatic-step", .help = "choose each step in place of a fixed one"}},
    .run = bench,
});

}  // namespace
}  // namespace binodal

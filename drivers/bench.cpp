// binodal bench: the cost of a step, on the path that `run` takes.
#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>
#include <cstdio>
#include <numeric>

#include "base/text.hpp"
#include "command.hpp"
#include "grid/grid_settings.hpp"
#include "machine_peaks.hpp"
#include "run/machine.hpp"
#include "run/setup.hpp"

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

/// Lets the measurements run without files.
class NoOutput : public Output, private TimeSeries {
  [[nodiscard]] std::filesystem::path path(const std::string& file_name) const override {
    return file_name;
  }
  TimeSeries& series(const std::string& /*name*/,
                     const std::vector<std::string>& /*columns*/) override {
    return *this;
  }
  void append(const Clock& /*clock*/, std::span<const double> /*values*/) override {}
};

/// The steps after which every measurement has come round again, unless that is very many.
Count measuring_period(const Setup& setup) {
  Count period = 1;
  for (const std::string& name : setup.observers.names()) {
    period = std::min<Count>(std::lcm(period, setup.settings.get<Count>(name + ".every")), 100);
  }
  return period;
}

double seconds_for(Setup& setup, Count steps) {
  MPI_Comm comm = setup.model.grid().comm;
  check_mpi(MPI_Barrier(comm));
  const double start = MPI_Wtime();
  for (Count step = 0; step < steps; ++step) {
    setup.solver.step();
    setup.observers.sample(setup.solver);
  }
  setup.solver.check_steps();
  double seconds = MPI_Wtime() - start;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, comm));
  return seconds;
}

void measure(const Invocation& invocation, Settings settings) {
  if (invocation.operand().empty() && !invocation.has("automatic-step") &&
      !settings.is_given("time.dt")) {
    settings.assign("time.dt", "5e-13");
  }
  NoOutput output;
  Setup setup(settings, MPI_COMM_WORLD, memory_available(MPI_COMM_WORLD));
  const Grid& grid = setup.model.grid();
  setup.start();
  setup.observers.open(output);

  seconds_for(setup, 1);
  const double trial = seconds_for(setup, 2) / 2;
  const double budget = invocation.flag<double>("seconds").value_or(1);
  std::array<double, 5> nanoseconds = {};
  const Count period = measuring_period(setup);
  const Count steps =
      period * std::max<Count>(1, std::llround(budget / trial / nanoseconds.size()) / period);
  for (double& interval : nanoseconds) {
    interval = 1e9 * seconds_for(setup, steps) / static_cast<double>(steps * grid.count());
  }
  std::sort(nanoseconds.begin(), nanoseconds.end());

  if (grid.rank == 0) {
    std::printf("%-12s %7.1f ns a cell and step on %d rank%s (the median of %.1f to %.1f)\n",
                cells_text(grid, "x").c_str(), nanoseconds[nanoseconds.size() / 2], grid.ranks,
                grid.ranks > 1 ? "s" : "", nanoseconds.front(), nanoseconds.back());
    std::fflush(stdout);
  }
}

void bench(const Invocation& invocation) {
  if (invocation.has("peaks")) return print_machine_peaks(MPI_COMM_WORLD);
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
        "the grid of --grid.cells. Other settings and measurements apply too. It writes no file.",
    .flags = {{.name = "seconds",
               .help = "How long to time each grid; 1 s unless given.",
               .value = "S",
               .unit = "s",
               .range = kPositive},
              {.name = "automatic-step", .help = "Choose each step, in place of a fixed one."},
              {.name = "peaks",
               .help = "Measure the peak arithmetic and memory rates of a rank instead."}},
    .run = bench,
});

}  // namespace
}  // namespace binodal

// Drives a simulation from C++: runs a case until its densest cell is twice as dense as its
// thinnest. Settings and PETSc's options may follow the case file, as for `binodal run`.
#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/session.hpp>
#include <binodal/simulation.hpp>
#include <cstdio>

namespace {

double density_contrast(binodal::Simulation& simulation) {
  const binodal::Grid& grid = simulation.grid();
  const double* density = simulation.fields().density;
  const auto extremes = std::minmax_element(density, density + grid.local.count());
  double least = 0;
  double most = 0;
  binodal::check_mpi(MPI_Allreduce(extremes.first, &least, 1, MPI_DOUBLE, MPI_MIN, grid.comm));
  binodal::check_mpi(MPI_Allreduce(extremes.second, &most, 1, MPI_DOUBLE, MPI_MAX, grid.comm));
  return most / least;
}

}  // namespace

int main(int argc, char** argv) {
  const binodal::Session session(argc, argv);
  try {
    if (argc < 2) throw binodal::InputError("usage: until_separated CASE [OPTION...]");
    binodal::Simulation simulation(session.read_case(argv[1]));
    while (simulation.advance(100) == binodal::RunState::kRunning) {
      if (density_contrast(simulation) < 2) continue;
      simulation.checkpoint();  // so that `binodal resume` can go on from here
      if (simulation.grid().rank == 0) std::printf("Separated at %g s\n", simulation.clock().time);
      break;
    }
    return 0;
  } catch (const std::exception& error) {
    return session.report(error);
  }
}

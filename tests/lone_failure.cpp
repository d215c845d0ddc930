// One rank fails while the others wait for it, as after a fault that `collectively` does not cover.
#include <binodal/error.hpp>
#include <binodal/session.hpp>

int main() {
  const binodal::Session session;
  int rank = 0;
  binodal::check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
  if (rank == 1) return session.report(binodal::UnphysicalError("only this rank saw it"));
  binodal::check_mpi(MPI_Barrier(MPI_COMM_WORLD));
  return 0;
}

// Ownership of an MPI communicator.
#pragma once

#include <binodal/error.hpp>

namespace binodal {

inline int rank_in(MPI_Comm comm) {
  int rank = 0;
  check_mpi(MPI_Comm_rank(comm, &rank));
  return rank;
}

inline int size_of(MPI_Comm comm) {
  int size = 0;
  check_mpi(MPI_Comm_size(comm, &size));
  return size;
}

/// The ranks of `parent` that give the same `colour`, in their order there. Collective.
class Communicator {
 public:
  Communicator(MPI_Comm parent, int colour) {
    check_mpi(MPI_Comm_split(parent, colour, 0, &comm_));
  }
  /// Takes over a communicator that was made in another way.
  explicit Communicator(MPI_Comm comm) : comm_(comm) {}
  ~Communicator() { static_cast<void>(MPI_Comm_free(&comm_)); }  // nobody to report to
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  operator MPI_Comm() const { return comm_; }

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
};

}  // namespace binodal

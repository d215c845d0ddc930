// Preloaded by test_libraries.py, to show the program a cluster and a network that fails.
// RANKS_PER_NODE cuts the ranks into nodes, and FAILING names a call that fails.
#include <dlfcn.h>
#include <fcntl.h>
#include <mpi.h>
#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

bool fails(const char* call) {
  const char* failing = std::getenv("FAILING");
  return failing != nullptr && std::strcmp(failing, call) == 0;
}

int world_rank() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

}  // namespace

int MPI_Comm_split_type(MPI_Comm comm, int type, int key, MPI_Info info, MPI_Comm* node) {
  const char* size = std::getenv("RANKS_PER_NODE");
  if (size == nullptr) return PMPI_Comm_split_type(comm, type, key, info, node);
  return PMPI_Comm_split(comm, world_rank() / std::atoi(size), key, node);
}

int MPI_Isend(const void* values, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  if (type == MPI_DOUBLE && fails("MPI_Isend")) return MPI_ERR_TAG;
  return PMPI_Isend(values, count, type, to, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  const int code = PMPI_Waitall(count, requests, statuses);
  if (count == 0 || statuses == MPI_STATUSES_IGNORE || !fails("MPI_Waitall")) return code;
  for (int n = 0; n < count; ++n) statuses[n].MPI_ERROR = MPI_ERR_PENDING;
  statuses[count - 1].MPI_ERROR = MPI_ERR_TRUNCATE;
  return MPI_ERR_IN_STATUS;
}

int shm_open(const char* name, int oflag, mode_t mode) {
  if (std::strstr(name, "binodal") != nullptr) {
    std::fprintf(stderr, "%d %s %s\n", world_rank(), oflag & O_CREAT ? "makes" : "opens", name);
  }
  return reinterpret_cast<decltype(&shm_open)>(dlsym(RTLD_NEXT, "shm_open"))(name, oflag, mode);
}

#include <binodal/error.hpp>

#include <array>
#include <new>

#include "base/communicator.hpp"

namespace binodal {

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw Error("MPI: " + std::string(text.data(), length));
}

void collectively(MPI_Comm comm, const std::function<void()>& work) {
  int status = 0;
  std::string message;
  try {
    work();
  } catch (const Error& error) {
    status = error.exit_status();
    message = error.what();
  } catch (const std::bad_alloc&) {
    status = 1;
    message = "out of memory";
  } catch (const std::exception& error) {
    status = 1;
    message = error.what();
  }

  const int rank = rank_in(comm);
  const int ranks = size_of(comm);
  int first_failed = status != 0 ? rank : ranks;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, comm));
  if (first_failed == ranks) return;

  std::array<int, 2> header = {status, static_cast<int>(message.size())};
  check_mpi(MPI_Bcast(header.data(), 2, MPI_INT, first_failed, comm));
  message.resize(header[1]);
  check_mpi(MPI_Bcast(message.data(), header[1], MPI_CHAR, first_failed, comm));
  if (header[0] == 2) throw InputError(message);
  if (header[0] == 3) throw UnphysicalError(message);
  throw Error(message);
}

}  // namespace binodal

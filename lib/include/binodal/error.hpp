// The errors that end a run, and how ranks agree on them.
#pragma once

#include <mpi.h>

#include <functional>
#include <stdexcept>
#include <string>

namespace binodal {

/// A failure with a message for the user. The program exits with status 1.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  [[nodiscard]] virtual int exit_status() const { return 1; }
};

/// A setting or an input file is wrong.
class InputError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int exit_status() const override { return 2; }
};

/// The solution has left the range in which the model means anything.
class UnphysicalError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int exit_status() const override { return 3; }
};

/// Runs `work` on every rank. If it throws on any, every rank throws the error of the lowest one
/// that failed. Wrap in it whatever can fail on some ranks only; `work` must not communicate.
void collectively(MPI_Comm comm, const std::function<void()>& work);

/// Throws an Error that describes an MPI return code, unless it is MPI_SUCCESS.
void check_mpi(int code);

}  // namespace binodal

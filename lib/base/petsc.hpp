// Ownership of PETSc's objects, and its return codes.
#pragma once

#include <petscsys.h>

#include <utility>

namespace binodal {

/// Throws an Error with PETSc's message, unless `code` is zero.
void check_petsc(PetscErrorCode code);

/// Owns a PETSc object: `Owned<Vec, VecDestroy> vector; VecCreate(comm, vector.out());`
template <class Handle, PetscErrorCode (*destroy)(Handle*)>
class Owned {
 public:
  Owned() = default;
  ~Owned() { static_cast<void>(destroy(&handle_)); }  // a destructor has nobody to report to
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }

  operator Handle() const { return handle_; }
  Handle* out() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

}  // namespace binodal

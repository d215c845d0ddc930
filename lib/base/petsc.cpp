#include "base/petsc.hpp"

#include <binodal/error.hpp>
#include <string>

namespace binodal {

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  char* detail = nullptr;
  static_cast<void>(PetscErrorMessage(code, &kind, &detail));
  const bool has_detail = detail != nullptr && detail[0] != '\0';
  const char* text = has_detail ? detail : kind;
  const std::string message = std::string("PETSc: ") + (text != nullptr ? text : "unknown error");
  // These are the codes with which PETSc rejects the value of an option.
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER_INPUT ||
      code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG) {
    throw InputError(message);
  }
  throw Error(message);
}

}  // namespace binodal

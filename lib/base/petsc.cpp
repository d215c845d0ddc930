#include "base/petsc.hpp"

#include <binodal/error.hpp>
#include <string>

namespace binodal {
namespace {

/// The text's type is deduced, since PETSc 3.25 made it const.
template <class Text>
const char* text_of(PetscErrorCode code,
                    PetscErrorCode (*look_up)(PetscErrorCode, const char**, Text*)) {
  const char* kind = nullptr;
  Text detail = nullptr;
  static_cast<void>(look_up(code, &kind, &detail));
  if (detail != nullptr && detail[0] != '\0') return detail;
  return kind != nullptr ? kind : "unknown error";
}

}  // namespace

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  const std::string message = std::string("PETSc: ") + text_of(code, PetscErrorMessage);
  // These are the codes with which PETSc rejects the value of an option.
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER_INPUT ||
      code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG) {
    throw InputError(message);
  }
  throw Error(message);
}

}  // namespace binodal

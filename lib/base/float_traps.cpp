#include "base/float_traps.hpp"

#include "base/petsc.hpp"

namespace binodal {

bool FloatTraps::wanted = false;

void FloatTraps::set_up() {
  PetscBool given = PETSC_FALSE;
  check_petsc(PetscOptionsGetBool(nullptr, nullptr, "-fp_trap", &given, nullptr));
  wanted = given == PETSC_TRUE;
  if (wanted) check_petsc(PetscSetFPTrap(PETSC_FP_TRAP_OFF));
}

void FloatTraps::push(State state) {
  check_petsc(PetscFPTrapPush(state == kSet ? PETSC_FP_TRAP_ON : PETSC_FP_TRAP_OFF));
}

void FloatTraps::pop() noexcept { static_cast<void>(PetscFPTrapPop()); }

}  // namespace binodal

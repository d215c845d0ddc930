#include "base/timed.hpp"

#include <array>

#include "base/petsc.hpp"

namespace binodal {
namespace {

constexpr std::array kEventNames = {"Primitives", "Noise",        "Fluxes", "Halo",
                                    "StepLimit",  "Measurements", "Output"};
std::array<PetscLogEvent, kEventNames.size()> events;

}  // namespace

bool Timed::enabled = false;

void Timed::set_up() {
  PetscBool logging = PETSC_FALSE;
  check_petsc(PetscOptionsHasName(nullptr, nullptr, "-log_view", &logging));
  if (enabled || logging == PETSC_FALSE) return;
  PetscClassId owner = 0;
  check_petsc(PetscClassIdRegister("Binodal", &owner));
  for (std::size_t i = 0; i < events.size(); ++i) {
    check_petsc(PetscLogEventRegister(kEventNames[i], owner, &events[i]));
  }
  enabled = true;
}

void Timed::begin(Work work) {
  check_petsc(PetscLogEventBegin(events[static_cast<int>(work)], 0, 0, 0, 0));
}

void Timed::end(Work work) noexcept {
  static_cast<void>(PetscLogEventEnd(events[static_cast<int>(work)], 0, 0, 0, 0));
}

}  // namespace binodal

// PETSc's TS, set up to step a RightHandSide.
#pragma once

#include <petscts.h>

#include <binodal/clock.hpp>
#include <exception>

#include "grid/state_vector.hpp"
#include "rhs/right_hand_side.hpp"

namespace binodal {

class Integrator {
 public:
  /// `stages` are two arrays of the state's size, which a step overwrites.
  Integrator(const StateVector& state, std::array<double*, 2> stages, RightHandSide& rhs,
             Settings& settings, bool noisy);
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;
  ~Integrator() = default;

  /// Shows the state to PETSc's monitors, and advances it.
  void step(const Clock& clock, double dt);
  void finish(const Clock& clock);
  [[nodiscard]] bool has_monitors() const;

 private:
  static void register_schemes();
  static PetscErrorCode fused_step(TS ts);
  static PetscErrorCode right_hand_side(TS ts, PetscReal time, Vec state, Vec rate, void* self);
  /// Keeps an exception from passing through PETSc's C.
  template <class Work>
  PetscErrorCode guarded(Work work);

  void monitor(const Clock& clock, double dt);

  Vec state_;
  std::array<double*, 2> stages_;
  RightHandSide& rhs_;
  Owned<TS, TSDestroy> ts_;
  std::vector<double> weights_;
  int stage_ = 0;
  std::exception_ptr failure_;
};

}  // namespace binodal

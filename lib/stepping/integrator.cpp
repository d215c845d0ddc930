#include "stepping/integrator.hpp"

#include <petsc/private/tsimpl.h>

#include <binodal/error.hpp>

#include "base/float_traps.hpp"
#include "settings/petsc_files.hpp"
#include "stepping/step_control.hpp"
#include "stepping/time_scheme.hpp"

namespace binodal {
namespace {

// Stage i starts at t + c_i Δt, and moves from the step's first state by this weight. In the
// end its right-hand side has this weight in the step.
constexpr std::array<PetscReal, 3> kStageTimes = {0, 1, 0.5};
constexpr std::array<PetscReal, 3> kStageWeights = {1, 1.0 / 4, 2.0 / 3};
constexpr std::array<PetscReal, 3> kButcherWeights = {1.0 / 6, 1.0 / 6, 2.0 / 3};

/// A vector's values, lent for the length of a scope.
template <class Real, PetscErrorCode (*get)(Vec, Real**), PetscErrorCode (*restore)(Vec, Real**)>
class Lent {
 public:
  explicit Lent(Vec vector) : vector_(vector) { check_petsc(get(vector, &values_)); }
  ~Lent() { static_cast<void>(restore(vector_, &values_)); }
  Lent(const Lent&) = delete;
  Lent& operator=(const Lent&) = delete;

  [[nodiscard]] Real* values() const { return values_; }

 private:
  Vec vector_;
  Real* values_ = nullptr;
};
using Readable = Lent<const PetscScalar, VecGetArrayRead, VecRestoreArrayRead>;
using Writable = Lent<PetscScalar, VecGetArray, VecRestoreArray>;

PetscInt petsc_count(Count count) {
  return static_cast<PetscInt>(std::min<Count>(count, PETSC_MAX_INT - 2));
}

/// From PETSc 3.21, TSStep copies the state to vec_sol0, in case the step is taken back. None ever
/// is, and copying a vector to itself costs neither time nor memory.
void forgo_rollback([[maybe_unused]] TS ts) {
#if PETSC_VERSION_GE(3, 21, 0)
  check_petsc(VecDestroy(&ts->vec_sol0));
  check_petsc(PetscObjectReference(reinterpret_cast<PetscObject>(ts->vec_sol)));
  ts->vec_sol0 = ts->vec_sol;
#endif
}

}  // namespace

void Integrator::register_schemes() {
  static bool registered = false;
  if (std::exchange(registered, true)) return;
  check_petsc(PetscRegisterFinalize([]() -> PetscErrorCode {
    registered = false;
    return PetscErrorCode{};
  }));
  check_petsc(TSRegister(kFusedType, [](TS ts) -> PetscErrorCode {
    ts->ops->step = fused_step;
    ts->default_adapt_type = TSADAPTNONE;
    return PetscErrorCode{};
  }));
  constexpr std::array<PetscReal, 9> kMatrix = {0, 0, 0, 1, 0, 0, 0.25, 0.25, 0};
  check_petsc(TSRKRegister(kSspTableau, 3, 3, kMatrix.data(), kButcherWeights.data(),
                           kStageTimes.data(), nullptr, 0, nullptr));
}

Integrator::Integrator(const StateVector& state, std::array<double*, 2> stages, RightHandSide& rhs,
                       Settings& settings, bool noisy)
    : state_(state.vec()), stages_(stages), rhs_(rhs) {
  MPI_Comm comm = PetscObjectComm(reinterpret_cast<PetscObject>(state_));
  check_petsc_outputs(settings.find<std::filesystem::path>("output.directory").value_or(""), comm);
  check_petsc(TSCreate(comm, ts_.out()));
  register_schemes();
  check_petsc(TSSetDM(ts_, state.dm()));
  check_petsc(TSSetApplicationContext(ts_, this));
  check_petsc(TSSetRHSFunction(ts_, nullptr, right_hand_side, this));
  check_petsc(TSSetSolution(ts_, state_));
  check_petsc(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));

  weights_ = choose_scheme(ts_, settings, noisy);
  TSTrajectory trajectory = nullptr;
  check_petsc(TSGetTrajectory(ts_, &trajectory));
  if (trajectory != nullptr) {
    settings.warn("output.every", "this sets the snapshots, and -ts_save_trajectory saves none");
  }

  // Only for -ts_view: StepControl decides where the run ends.
  const StepControl control(settings);
  check_petsc(TSSetMaxSteps(ts_, petsc_count(control.last_step().value_or(PETSC_MAX_INT))));
  check_petsc(TSSetMaxTime(ts_, control.end_time().value_or(PETSC_MAX_REAL)));
  check_petsc(TSSetUp(ts_));
  forgo_rollback(ts_);
  check_petsc(TSViewFromOptions(ts_, nullptr, "-ts_view_pre"));
}

template <class Work>
PetscErrorCode Integrator::guarded(Work work) {
  try {
    work();
    return PetscErrorCode{};
  } catch (...) {
    failure_ = std::current_exception();
    return PETSC_ERR_USER;
  }
}

PetscErrorCode Integrator::fused_step(TS ts) {
  Integrator* self = nullptr;
  PetscCall(TSGetApplicationContext(ts, static_cast<void*>(&self)));
  return self->guarded([&] {
    const Writable solution(ts->vec_sol);
    double* first = solution.values();
    const std::array<double*, 4> states = {first, self->stages_[0], self->stages_[1], first};
    const double dt = ts->time_step;
    for (int stage = 0; stage < 3; ++stage) {
      self->rhs_.evaluate(
          states[stage], ts->ptime + kStageTimes[stage] * dt, stage,
          {states[stage + 1], first, kStageWeights[stage], dt, kButcherWeights[stage] * dt});
    }
    ts->ptime += dt;
  });
}

PetscErrorCode Integrator::right_hand_side(TS ts, PetscReal time, Vec state, Vec rate, void* self) {
  auto& integrator = *static_cast<Integrator*>(self);
  return integrator.guarded([&] {
    const int stage = integrator.stage_++;
    const double weight = stage < std::ssize(integrator.weights_) ? integrator.weights_[stage] : 0;
    integrator.rhs_.evaluate(
        Readable(state).values(), time, stage,
        {.result = Writable(rate).values(), .duration = weight * ts->time_step});
  });
}

bool Integrator::has_monitors() const { return static_cast<TS>(ts_)->numbermonitors > 0; }

void Integrator::monitor(const Clock& clock, double dt) {
  check_petsc(TSSetTime(ts_, clock.time));
  check_petsc(TSSetTimeStep(ts_, dt));
  check_petsc(TSSetStepNumber(ts_, petsc_count(clock.step)));
  check_petsc(TSMonitor(ts_, petsc_count(clock.step), clock.time, state_));
}

void Integrator::step(const Clock& clock, double dt) {
  monitor(clock, dt);
  stage_ = 0;
  // No stage is carried over, so that a resumed run has the same bits with any scheme.
  check_petsc(TSRestartStep(ts_));
  const FloatTraps traps(FloatTraps::kSet);
  const PetscErrorCode code = TSStep(ts_);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  check_petsc(code);
}

void Integrator::finish(const Clock& clock) {
  monitor(clock, clock.dt);
  check_petsc(TSViewFromOptions(ts_, nullptr, "-ts_view"));
  check_petsc(VecViewFromOptions(state_, nullptr, "-ts_view_solution"));
}

}  // namespace binodal

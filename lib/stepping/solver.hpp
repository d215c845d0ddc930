// The state of a simulation and its advance in time. It reads and writes no file.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rhs/model.hpp"
#include "rhs/step_limit.hpp"

namespace binodal {

class Flows;

/// A boundary's formula has no possible value in the next step, which has not been begun.
class StepRefused : public InputError {
 public:
  using InputError::InputError;
};

/// Every call is collective, except those that only return what the solver holds.
class Solver {
 public:
  /// Allocates the state and sets up PETSc's TS from the settings and PETSc's options.
  explicit Solver(Model& model);
  ~Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// The bytes that a solver for `model` will take on this rank.
  static double memory_needed(const Model& model);

  /// Throws InputError if the state is impossible.
  void start(const InitialState& initial);
  /// After start(): has `change` alter the primitive fields, which it must leave possible. The
  /// reservoirs stay as they are.
  void amend(const std::function<void(const FieldArrays<double>&)>& change);
  /// What start() has found beside the open sides. Before resume(), it must be given back.
  [[nodiscard]] const SideStates& initial_sides() const;
  void set_initial_sides(const SideStates& sides);
  /// Continues from `clock`, once state_field() has been filled.
  void resume(const Clock& clock);
  /// On a staggered grid, per mass and over Grid::local. Valid until the next step.
  std::span<const double> internal_energy();
  /// Before resume(): gives each cell that internal energy again. The conserved one then moves by
  /// as much as new settings have changed the energy of gradients and walls.
  void keep_internal_energy(std::span<const double> saved);
  /// Before resume(): replaces the conserved energy by that of a uniform temperature.
  void impose_temperature(double temperature);

  /// Takes one step, shortened if it would pass time.end. If it meets an impossible state, every
  /// rank throws UnphysicalError and the clock goes back to the step's start. On several ranks that
  /// may come from a later step, and at the latest from check_steps(), fields() or step_limit().
  /// The state that it leaves is checked by the next step or fields().
  void step() { step_with_noise_of(clock().step); }
  /// Likewise, with the seed's noise of another step (below 2^48), or with none.
  void step_with_noise_of(std::optional<Count> step);
  /// Throws for any step so far.
  void check_steps();
  /// Whether time.steps or time.end has been reached; never, if neither is set.
  [[nodiscard]] bool at_end() const;
  /// Shows the last state to PETSc's monitors and honours -ts_view.
  void finish();

  [[nodiscard]] const Clock& clock() const;
  /// The step that step() would take now, before any shortening.
  double next_dt();
  /// Of the present state, and valid until the next step.
  const StepLimit& step_limit();

  [[nodiscard]] const StateFields& state_fields() const;
  /// One of those, over the box of Model::state_grid(); zero where there is no fluid.
  std::span<double> state_field(int field);
  /// On a staggered grid, what has come in through each surface.
  [[nodiscard]] Flows& flows() const;

  /// The primitive fields, computed once a step and valid until the next. Throws UnphysicalError.
  const FieldArrays<const double>& fields();
  /// The energy per unit volume that the terms store in each cell, whether or not the conserved
  /// energy includes it. Valid until the next step.
  std::span<const double> gradient_energy();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace binodal

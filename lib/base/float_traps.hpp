// PETSc's -fp_trap ends the program at the first division by zero, overflow or NaN. In a time step
// that is a fault of the equations. Elsewhere infinity and NaN are values, for "no limit" and for a
// solid cell, so the traps are set during the steps only.
#pragma once

namespace binodal {

/// Sets or lifts the traps for the length of a scope. Without -fp_trap it does nothing.
class FloatTraps {
 public:
  enum State { kLifted, kSet };

  /// Lifts the traps that PETSc has set on starting.
  static void set_up();

  explicit FloatTraps(State state) {
    if (wanted) push(state);
  }
  ~FloatTraps() {
    if (wanted) pop();
  }
  FloatTraps(const FloatTraps&) = delete;
  FloatTraps& operator=(const FloatTraps&) = delete;

 private:
  static void push(State state);
  static void pop() noexcept;

  static bool wanted;
};

}  // namespace binodal

// What an impossible cell is, and the detection of one.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/stencil.hpp>
#include <limits>
#include <optional>

#include "grid/state_fields.hpp"

namespace binodal {

/// For doubles or packs. A NaN anywhere is impossible too.
template <class Real>
auto is_possible(Real density, Real temperature, Real speed_squared, double max_density) {
  return (density > 0) & (density < max_density) & (temperature > 0) &
         (temperature + speed_squared < std::numeric_limits<double>::infinity());
}

struct BadCell {
  Index3 cell;
  double density;
  double temperature;
  Vector3 velocity;
  int added_field = -1;  ///< in StateFields: one that is not finite there, if all else is possible
};

inline bool is_possible(const BadCell& state, double max_density) {
  const auto [u, v, w] = state.velocity;
  return state.added_field < 0 &&
         is_possible(state.density, state.temperature, u * u + v * v + w * w, max_density) != 0;
}

struct Fault {
  BadCell where;
  Clock when;
  Clock reached;  ///< the start of the step that met it, or `when` between steps
};

/// Below, `fields` are the rows that kernels read, kFieldStride apart.
class FaultDetector {
 public:
  FaultDetector(const Grid& grid, const Fluid& fluid, const StateFields& fields)
      : grid_(grid), state_fields_(fields), max_density_(fluid.eos->max_density()) {}

  /// Of `count` points in whole packs; with `counted`, only of those where that is not zero.
  /// It may say no to values that are huge, though finite.
  template <class Real>
  [[nodiscard]] bool all_possible(int count, const Real* fields,
                                  const Real* counted = nullptr) const;

  /// After all_possible() has said no: notes the point at `fields` if it is at fault. Of those in
  /// the first pass that meets any, the first in the grid's order is kept, whatever the tiling.
  template <class Real>
  void inspect(const Real* fields, const Index3& cell);
  void end_pass() {
    passes_before_fault_ += fault_ ? 0 : 1;
    closed_ = fault_.has_value();
  }

  /// For the faults from now on.
  void set_clock(const Clock& when, const Clock& reached) {
    when_ = when;
    reached_ = reached;
  }
  [[nodiscard]] bool has_own_fault() const { return fault_.has_value(); }
  /// Collective. The fault that came first on any rank since the last call.
  std::optional<Fault> take_fault();

 private:
  const Grid& grid_;
  const StateFields& state_fields_;
  double max_density_;
  Clock when_;
  Clock reached_;
  std::optional<Fault> fault_;
  Index passes_before_fault_ = 0;
  bool closed_ = false;
};

}  // namespace binodal

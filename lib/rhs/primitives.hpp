// From the conserved fields to the primitive ones, and the watch for states that are impossible.
#pragma once

#include <binodal/stencil.hpp>
#include <optional>

namespace binodal {

/// A field's row among rows that lie kFieldStride apart.
inline double* row_of(double* fields, Field field) {
  return fields + field.slot * detail::kFieldStride;
}

struct BadCell {
  Index3 cell;
  double density;
  double temperature;
  Vector3 velocity;
};

class Primitives {
 public:
  Primitives(const Grid& grid, const Fluid& fluid);

  /// Fills ρ, v, T, P and any transport fields for `count` points, a multiple of kLanes, from
  /// conserved rows that lie `stride` apart. Returns whether every state is possible.
  bool convert(int count, const double* conserved, Index stride, double* fields) const;

  /// After convert() has returned false: notes the point at `fields` if it is at fault. Of those in
  /// the first pass that meets any, the first in the grid's order is kept, whatever the tiling.
  void inspect(double* fields, const Index3& cell);
  void end_pass() {
    passes_before_fault_ += fault_ ? 0 : 1;
    closed_ = fault_.has_value();
  }

  /// Collective. The fault that came first on any rank since the last call.
  std::optional<BadCell> take_fault();

 private:
  const Grid& grid_;
  const EquationOfState& eos_;
  const TransportLaw* varying_transport_;
  double max_density_;

  std::optional<BadCell> fault_;
  Index passes_before_fault_ = 0;
  bool closed_ = false;
};

}  // namespace binodal

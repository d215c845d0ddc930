// The conserved fields of the state. A rank holds each as an array over its box, in this order.
#pragma once

#include <binodal/grid.hpp>
#include <string>

namespace binodal {

struct StateFields {
  int dimension;

  static constexpr int kDensity = 0;
  static constexpr int momentum(int axis) { return 1 + axis; }
  [[nodiscard]] constexpr int energy() const { return momentum(dimension); }
  [[nodiscard]] constexpr int count() const { return energy() + 1; }

  [[nodiscard]] std::string name(int field) const {
    if (field == kDensity) return "density";
    if (field == energy()) return "energy";
    return std::string("momentum_") + kAxisNames[field - momentum(0)];
  }
};

inline constexpr int kMaxStateFields = StateFields{3}.count();

inline StateFields state_fields_of(const Grid& grid) { return {grid.dimension}; }

/// The values that a rank holds.
inline Index state_size(const Grid& grid) {
  return state_fields_of(grid).count() * grid.local.count();
}

}  // namespace binodal

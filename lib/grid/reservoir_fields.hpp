// What the reservoirs hold of the fields that terms have added to the state.
#pragma once

#include "grid/reservoirs.hpp"
#include "grid/state_fields.hpp"

namespace binodal {

struct ReservoirValue {
  Field slot;
  double value;
  bool is_per_volume;  ///< so that it changes with the density
};
using ReservoirFields = std::array<std::vector<ReservoirValue>, kSides>;

/// Of the added fields that lie in cells, for each open side.
inline ReservoirFields fields_in_reservoirs(const Grid& grid, const StateFields& fields,
                                            const Reservoirs& reservoirs) {
  ReservoirFields values;
  for (const StateFields::Entry& field : fields.added()) {
    for (int side = 0; field.between == 0 && side < kSides; ++side) {
      if (!is_open(grid, side)) continue;
      Vector3 centre = {grid.length[0] / 2, grid.length[1] / 2, grid.length[2] / 2};
      centre[axis_of(side)] = end_of(side) == kLow ? 0 : grid.length[axis_of(side)];
      const auto& value_at = field.declaration.in_reservoir;
      const staggered::LocalState beyond = {centre, reservoirs[side].density,
                                            reservoirs[side].temperature};
      values[side].push_back(
          {field.slot, value_at ? value_at(beyond) : 0, field.declaration.conserved});
    }
  }
  return values;
}

}  // namespace binodal

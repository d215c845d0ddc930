// Moves the boundaries on in time between steps. The energy of a wall that follows its temperature
// is part of the state's, and the wall supplies its change, so the fluid keeps its temperature.
#pragma once

#include "grid/wetted_faces.hpp"
#include "rhs/flows.hpp"
#include "rhs/model.hpp"

namespace binodal {

class BoundaryClock {
 public:
  /// Collective.
  explicit BoundaryClock(const Model& model);

  /// For the `state` that a step has reached at `time`. The change counts as the walls' heat.
  void advance(double time, double* state, Flows& flows);

 private:
  struct Face {
    Index cell;  ///< in the state's arrays
    WettedFace wetted;
    double energy_before = 0;
  };

  const Model& model_;
  std::vector<Face> faces_;
};

}  // namespace binodal

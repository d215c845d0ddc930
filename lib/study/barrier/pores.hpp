// The fluid in which a nucleus is sought, where solids cut off closed pores. Each pore keeps its
// own mass and exchanges nothing with the rest, so it adds only a constant to the free energy.
#pragma once

#include "rhs/model.hpp"
#include "study/barrier/values.hpp"

namespace binodal::barrier {

struct ConnectedFluid {
  Values mask;       ///< 1 in its cells, and 0 in solids and closed pores
  Index count = 0;   ///< of its cells, on all ranks
  std::string note;  ///< what has been left out; empty if nothing
};

/// Collective. It is all that reaches an opening. In a closed box it is the part that holds
/// barrier.position, or else the largest; if another is over half as large, the case is refused.
ConnectedFluid connected_fluid(const Model& model);

}  // namespace binodal::barrier

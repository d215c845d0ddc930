// Which interfaces the scheme computes well, and what to do about the others. The limits are fits
// to the tables of benchmarks/README.md. Nothing here communicates.
#pragma once

#include <binodal/thermodynamics.hpp>
#include <string>
#include <vector>

#include "base/warnings.hpp"
#include "rhs/model.hpp"

namespace binodal {

struct IsothermalWall {
  std::string name;
  double temperature;
};

/// The interfaces that a state has, or will have once it separates.
struct Interfaces {
  Coexistence phases;
  std::array<bool, 3> cross;  ///< the axes along which the density may change
  bool noisy;
  bool at_start;     ///< of the run
  double speed = 0;  ///< at the start, of a flow that carries them along as a whole
  std::optional<IsothermalWall> coldest_wall = {};  ///< `phases` are no warmer than it
};

/// Each way in which the results would be wrong by more than a few per cent.
Warnings beyond_range(const Model& model, const Interfaces& interfaces);

/// Changes that each keep such a run from failing; none if the interfaces are no cause of failure.
std::vector<std::string> ways_into_range(const Model& model, const Interfaces& interfaces);

}  // namespace binodal

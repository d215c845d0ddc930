// What to tell the user about an impossible state.
#pragma once

#include <binodal/clock.hpp>
#include <string>

#include "rhs/model.hpp"
#include "rhs/primitives.hpp"

namespace binodal {

/// "cell (3, 4) has a negative temperature: density = ..."
std::string describe(const Model& model, const BadCell& bad);

/// How the run was being stepped when it failed.
struct Circumstances {
  Clock clock;  ///< at the end of the step that failed
  bool fixed_step;
  bool noisy;
  double least_density;  ///< when the run started or was resumed
};

/// Where and how the solution failed, and the likely cure.
std::string diagnose(const Model& model, const BadCell& bad, const Circumstances& circumstances);

}  // namespace binodal

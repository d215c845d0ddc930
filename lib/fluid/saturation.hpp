// The measured coexistence curves of the named fluids.
#pragma once

#include "fluid/named_fluids.hpp"

namespace binodal {

struct Saturation {
  double pressure;
  double vapour_density;
  double liquid_density;
};

/// None below the triple point, or within 0.3% of the critical temperature or above it.
std::optional<Saturation> measured_saturation(const NamedFluid& fluid, double temperature);

}  // namespace binodal

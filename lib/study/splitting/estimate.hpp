// The rate that a finished population gives, and the warnings about it. Nothing here communicates.
#pragma once

#include <map>

#include "base/warnings.hpp"
#include "study/splitting/population.hpp"

namespace binodal::splitting {

/// levels.csv.
std::string level_table(const Population& population);

struct Estimate {
  /// `volume` is that of the fluid.
  Estimate(const Population& population, const Plan& plan, double volume);

  std::map<std::string, double> results;
  std::string table;    ///< rate.csv
  std::string summary;  ///< for people
  Warnings warnings;
};

}  // namespace binodal::splitting

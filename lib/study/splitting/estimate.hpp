// The rate that a finished population gives, and the warnings about it. Nothing here communicates.
//
// The paths with the event descend from few of the first ones. Those are nearly independent, so
// their weights give the variance (Chan and Lai, Ann. Stat. 41, 2877, 2013). The interval is that
// of an ensemble with as many events as there are ancestors, by effective number: 11 give a factor
// of 2.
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

// An ensemble's rate of events, and whatever may have hidden an event from it.
#pragma once

#include <binodal/settings.hpp>
#include <map>

#include "files/status.hpp"

namespace binodal {

/// Those that have begun, by seed.
using Members = std::map<Count, Status>;

struct RateReport {
  /// The ensemble has `count` members. `volume` is that of a member's box, and `stride` the steps
  /// between two looks for the event.
  RateReport(const Members& members, Count count, double volume, Count stride);

  std::string table;    ///< rate.csv
  std::string summary;  ///< a line for people
  Warnings warnings;
};

}  // namespace binodal

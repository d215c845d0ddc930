// An ensemble's rate of events, and whatever may have hidden an event from it.
#pragma once

#include <binodal/settings.hpp>
#include <map>
#include <optional>

#include "files/status.hpp"

namespace binodal {

/// By seed; none for a member that has not started.
using Members = std::map<Count, std::optional<Status>>;

struct RateReport {
  /// `volume` is that of a member's box, and `stride` the steps between two looks for the event.
  RateReport(const Members& members, double volume, Count stride);

  std::string table;    ///< rate.csv
  std::string summary;  ///< a line for people
  Warnings warnings;
};

}  // namespace binodal

// The rate of a rare event, from runs that each end at their first or without one.
#pragma once

#include <cstdint>

namespace binodal {

struct EventRate {
  double rate;
  double low;  ///< with `high`, a 95% confidence interval
  double high;
};

/// `exposure` is the volume times the time that all runs have waited, those without an event too.
EventRate event_rate(std::int64_t events, double exposure);

}  // namespace binodal

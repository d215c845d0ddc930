// The rate of a rare event, from runs that each end at their first or without one.
#pragma once

#include <string>

namespace binodal {

struct EventRate {
  double rate;
  double low;  ///< with `high`, a 95% confidence interval
  double high;
};

/// `exposure` is the volume times the time that all runs have waited, those without an event too.
EventRate event_rate(double events, double exposure);

/// A line for people.
std::string rate_text(const EventRate& rate);

}  // namespace binodal

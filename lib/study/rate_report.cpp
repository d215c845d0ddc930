#include "study/rate_report.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "files/csv.hpp"
#include "study/event_rate.hpp"

namespace binodal {
namespace {

constexpr double kMuchLateness = 0.1;  // of the total time

struct Tally {
  Count watched = 0;  ///< all that have started and not failed
  Count events = 0;
  Count at_start = 0;       ///< events in the initial state
  Count unseen = 0;         ///< with the result NAME.event_unseen
  bool impossible = false;  ///< any has NAME.event_impossible
  Count failed = 0;
  Count unfinished = 0;
  double time = 0;         ///< of the watched
  double failed_time = 0;  ///< of the failed
  double lateness = 0;     ///< an event is seen half a stride late, on average
  double nearest = 0;      ///< the greatest result NAME.event_progress

  void add(const Status& member, Count stride) {
    if (member.state == RunState::kFailed) {
      ++failed;
      failed_time += member.time;
      return;
    }
    ++watched;
    time += member.time;
    if (!is_complete(member.state)) ++unfinished;
    for (const auto& [name, value] : member.results) {
      if (name.ends_with(".event_progress")) nearest = std::max(nearest, value);
      if (name.ends_with(".event_unseen")) ++unseen;
      if (name.ends_with(".event_impossible")) impossible = true;
    }
    if (member.state != RunState::kEvent) return;
    ++events;
    if (member.step == 0) {
      ++at_start;
    } else {
      lateness += member.time / 2 * static_cast<double>(std::min(stride, member.step)) /
                  static_cast<double>(member.step);
    }
  }
};

Warnings rate_warnings(const Tally& tally, Count members) {
  const auto of_all = [&](Count count) {
    return std::to_string(count) + " of " + std::to_string(members) + " members ";
  };
  Warnings warnings;
  if (tally.at_start > 0) {
    warnings["rate_void"] =
        of_all(tally.at_start) + "had the event in their initial state, so the rate means nothing";
  } else if (tally.unseen > 0) {
    warnings["rate_void"] = of_all(tally.unseen) +
                            "may have had the event before a resume began to watch for it, so the "
                            "rate means nothing. Start the ensemble anew with these settings";
  } else if (tally.impossible && tally.events == 0) {
    warnings["rate_void"] =
        "the settings may keep the event from ever being seen, as the warning before the first "
        "step says, so the rate means nothing";
  }
  if (tally.failed > 0) {
    warnings["rate_failed"] = of_all(tally.failed) +
                              "failed, perhaps through the event itself. The rate leaves them out, "
                              "and its interval allows for an event in each, or in none";
  }
  if (tally.unfinished > 0) {
    warnings["rate_unfinished"] =
        of_all(tally.unfinished) + "have yet to finish, so the rate is provisional";
  }
  if (tally.lateness > kMuchLateness * tally.time) {
    warnings["rate_late"] = "the events are seen so late that the rate is too low by some " +
                            rounded(100 * tally.lateness / tally.time, 2) +
                            "% or more. Look for them more often, as with a smaller census.every";
  }
  if (tally.events == 0 && tally.nearest > 0) {
    warnings["rate_unreached"] = "no member had the event, but one ended " +
                                 rounded(100 * tally.nearest, 2) +
                                 "% of the way to it. If the box leaves a nucleus no room to grow "
                                 "that far, the rate means nothing";
  }
  return warnings;
}

}  // namespace

RateReport::RateReport(const Members& members, Count count, double volume, Count stride) {
  Tally tally = {.unfinished = count - std::ssize(members)};
  for (const auto& [seed, member] : members) tally.add(member, stride);
  const auto events = static_cast<double>(tally.events);
  EventRate rate = event_rate(events, volume * tally.time);
  if (tally.failed > 0) {
    const double exposure = volume * (tally.time + tally.failed_time);
    const double high = event_rate(events + static_cast<double>(tally.failed), exposure).high;
    rate.low = event_rate(events, exposure).low;
    rate.high = tally.watched > 0 ? std::max(rate.high, high) : high;
  }
  table = csv_line({"members", "events", "total_time", "volume", "rate", "rate_low", "rate_high",
                    "failed", "unfinished"}) +
          csv_line({std::to_string(tally.watched), std::to_string(tally.events), exact(tally.time),
                    exact(volume), exact(rate.rate), exact(rate.low), exact(rate.high),
                    std::to_string(tally.failed), std::to_string(tally.unfinished)});
  summary = rate_text(rate);
  warnings = rate_warnings(tally, count);
}

}  // namespace binodal

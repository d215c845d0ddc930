// How far a run has to go, and which settings it will not reach. Nothing here communicates.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/settings.hpp>

namespace binodal {

/// A count that an observer may have declared, such as NAME.start.
std::optional<Count> count_named(const Settings& settings, const std::string& name);

/// The steps from `clock` to time.steps or time.end, at steps of `dt`; infinite without an end.
double steps_to_end(const Settings& settings, const Clock& clock, double dt);

/// Warnings about averages and times that lie beyond about `steps` steps of `dt` from `clock`.
std::vector<std::string> unreached_settings(const Settings& settings, const Clock& clock,
                                            double steps, double dt);

}  // namespace binodal

// What a search says, and its results.
#pragma once

#include "study/barrier/search.hpp"

namespace binodal::barrier {

double in_thermal_units(const Conditions& conditions, double erg);
/// "12.34 k_BT"
std::string thermal_text(const Conditions& conditions, double erg);
std::string position_text(const Grid& grid, const Vector3& position);
std::string attempt_text(const Conditions& conditions, const Attempt& attempt);
std::string metastable_text(const Findings& found);
/// The last lines, for findings with a path.
std::string barrier_text(const Findings& found);

/// For status.ini. What has not been found is NaN.
std::map<std::string, double> results_of(const Conditions& conditions, const Findings& found);

/// For `binodal check`. Collective.
std::string preview_text(const Conditions& conditions);

}  // namespace binodal::barrier

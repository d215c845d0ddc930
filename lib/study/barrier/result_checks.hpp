// The ways in which a barrier that has been found may not be the one that its user means.
#pragma once

#include "study/barrier/search.hpp"

namespace binodal::barrier {

/// For findings with a path. Collective.
Warnings check_result(const Findings& found);

}  // namespace binodal::barrier

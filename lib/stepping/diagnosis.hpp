// What to tell the user about an impossible state.
#pragma once

#include <binodal/clock.hpp>
#include <string>

#include "rhs/faults.hpp"
#include "rhs/model.hpp"

namespace binodal {

/// "cell (3, 4)"
std::string cell_text(const Grid& grid, const Index3& cell);
/// "step 10 (time 4e-11 s)"
std::string step_text(const Clock& clock);

/// "cell (3, 4) has a negative temperature: density = ..."
std::string describe(const Model& model, const BadCell& bad);
/// When, where and how the solution failed. `clock` is at the end of the step that did.
std::string diagnose(const Model& model, const BadCell& bad, const Clock& clock);

}  // namespace binodal

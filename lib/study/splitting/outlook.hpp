// What a study will cost, before it begins.
#pragma once

#include "study/splitting/plan.hpp"

namespace binodal::splitting {

/// For the solver's present state, if the case awaits an event that noise may bring. Collective.
std::optional<Plan> possible_plan(Setup& setup);

/// Lines for `binodal check`. `step_seconds` is the wall time of one step on one team.
std::string outlook(const Setup& setup, const Plan& plan, double step_seconds);

/// Collective.
void refuse_if_disk_is_short(const Setup& setup, const Plan& plan);

}  // namespace binodal::splitting

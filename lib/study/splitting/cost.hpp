// What a study will cost, before it begins.
#pragma once

#include "study/splitting/plan.hpp"

namespace binodal::splitting {

/// For the solver's present state, if the case awaits an event that noise may bring. Collective.
std::optional<Plan> possible_plan(Setup& setup);

/// Cells times steps, of the whole study; NaN if the bulk has no barrier to go by.
double expected_cell_steps(const Setup& setup, const Plan& plan);

/// Lines for `binodal check`, for a study on the ranks of `world`. `cell_step_seconds` is the wall
/// time on the setup's own ranks, which are one team.
std::string cost_report(const Setup& setup, const Plan& plan, double cell_step_seconds,
                        MPI_Comm world);
/// The teams that such a study keeps busy.
double busy_teams(const Setup& setup, const Plan& plan, MPI_Comm world);

/// Collective.
void refuse_if_disk_is_short(const Setup& setup, const Plan& plan);

}  // namespace binodal::splitting

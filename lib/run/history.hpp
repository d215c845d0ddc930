// history.csv: totals and extremes over the grid, with the same bits on any rank count.
#pragma once

#include <binodal/observer.hpp>

#include "stepping/solver.hpp"

namespace binodal {

/// The columns after `step` and `time`.
std::vector<std::string> history_columns(const Model& model);
/// Their values now. Collective.
std::vector<double> history_row(const Model& model, Solver& solver);

}  // namespace binodal

// The settings solver.lag and solver.lag_speed, and the terms' lagged forms.
#pragma once

#include <binodal/staggered_term.hpp>

namespace binodal {

inline constexpr const char* kLagSetting = "solver.lag";
inline constexpr const char* kLagSpeedSetting = "solver.lag_speed";

/// The speed c of solver.lag, or zero without it.
double read_lag_speed(const ModuleContext& context);

/// Null if the term has no lagged form.
Registry<staggered::Term>::Factory lagged_form_of(const std::string& term);

}  // namespace binodal

// What to change when a run has become unphysical.
#pragma once

#include "run/survey.hpp"

namespace binodal {

/// The molecules over which the noise is averaged: those of a cell, or under the noise filter.
double molecules_under_noise(const Model& model, double density);

/// At least one cure, the likeliest first. `state` is the last that was surveyed, and `step_share`
/// its step over its stability limit. It does not communicate.
std::vector<std::string> advice(const Model& model, const Survey& state, double step_share);

}  // namespace binodal

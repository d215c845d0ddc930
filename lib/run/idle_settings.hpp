// Settings that are given and have no effect.
#pragma once

#include "run/setup.hpp"

namespace binodal {

/// What a run with about `steps` steps of `dt` ahead of it has to say about its settings.
std::vector<std::string> input_warnings(const Setup& setup, double steps, double dt);

}  // namespace binodal

// The judgement of a run that a study is about to start or resume.
#pragma once

#include "run/setup.hpp"

namespace binodal {

/// Gives `trial` the state in the checkpoint of `directory`, or without one its first. Throws what
/// the run would refuse there, and returns what it would warn of. Collective.
std::vector<std::string> try_state(Setup& trial,
                                   const std::optional<std::filesystem::path>& directory,
                                   bool has_new_physics);

}  // namespace binodal

// Warnings that a run gives once and keeps.
#pragma once

#include <map>
#include <string>

namespace binodal {

/// A line of text for each kind. A kind is a name such as "drained_cell", for scripts to look for.
using Warnings = std::map<std::string, std::string>;

}  // namespace binodal

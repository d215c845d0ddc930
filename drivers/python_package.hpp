// The Python package that came with this program, which carries out some of its commands.
#pragma once

#include <string>
#include <vector>

namespace binodal {

/// Replaces this process by `python3 -m binodal COMMAND ...`, or throws.
int hand_over_to_python(const std::string& command, const std::vector<std::string>& arguments);

}  // namespace binodal

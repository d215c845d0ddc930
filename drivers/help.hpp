// What --help prints.
#pragma once

#include <string>

#include "command.hpp"

namespace binodal {

/// The commands, without the settings.
std::string overview();
/// Of one command, or of the program if that is null, with the settings of any plug-in that the
/// arguments or their case file name.
std::string help(const Command* command, const Arguments& arguments);

}  // namespace binodal

// Modules from outside the tree.
#pragma once

#include <filesystem>

namespace binodal {

/// Loads a shared library for good, so that its modules and settings register themselves. Throws
/// InputError if it is missing, or was built for another release or other vector instructions.
void load_plugin(const std::filesystem::path& file);

}  // namespace binodal

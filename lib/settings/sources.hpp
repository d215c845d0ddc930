// The three spellings of a setting, and their precedence.
#pragma once

#include <binodal/settings.hpp>
#include <filesystem>
#include <string>
#include <vector>

#include "settings/arguments.hpp"
#include "settings/case_file.hpp"
#include "settings/catalogue.hpp"

namespace binodal {

/// The setting that an option spells; null if none does, or none yet.
const Declared* setting_of(const Option& option);

/// The settings among `options`.
Source command_line_source(const std::vector<Option>& options);

// Each of these gives its base, changed by PETSc's options and then by the command line, with the
// plug-ins loaded. They are collective over all ranks.

/// Messages call the text `name`. Its relative paths start from `directory`.
Settings gather_settings(const std::string& text, const std::string& name,
                         const std::filesystem::path& directory,
                         const std::vector<Option>& command_line);
/// The first rank reads the file.
Settings gather_settings(const std::filesystem::path& case_file,
                         const std::vector<Option>& command_line);

}  // namespace binodal

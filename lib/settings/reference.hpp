// The declarations, laid out for people.
#pragma once

#include <string>

namespace binodal {

/// A heading and a wrapped, indented description, as --help lists things.
std::string help_entry(const std::string& heading, const std::string& description);

/// Every setting and module, for a terminal.
std::string settings_help();
/// The same as Markdown tables.
std::string settings_tables();

}  // namespace binodal

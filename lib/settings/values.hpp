// A setting's value, from text and back to it.
#pragma once

#include <binodal/settings.hpp>
#include <filesystem>
#include <string>

#include "settings/catalogue.hpp"

namespace binodal {

/// Throws an InputError that gives the reason alone. A relative path is taken from `directory`.
Value parse_value(const Declared& declared, const std::string& text,
                  const std::filesystem::path& directory = {});

/// Text that parse_value reads back to the same bits, and that can stand in a case file.
std::string format_value(const Value& value);

/// Whether `text` is the word that takes a value back.
bool means_default(const Declared& declared, const std::string& text);

}  // namespace binodal

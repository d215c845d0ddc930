// Numbers as people type them: 5e6, 1.d-5, 600 nm.
#pragma once

#include <binodal/settings.hpp>
#include <string>
#include <vector>

namespace binodal {

// Each takes text that has been through plain(), and throws an InputError that gives the reason
// alone. Unless `is_list`, there is exactly one number.

/// In the declared unit and range.
std::vector<double> parse_numbers(const Declaration& declaration, const std::string& text,
                                  bool is_list);
std::vector<Count> parse_counts(const Declaration& declaration, const std::string& text,
                                bool is_list);

/// Whether a bare number stands before one with a unit that would change it, as in "10 0 m/s". The
/// `values` are as they were given, and have been parsed.
bool seems_to_share_unit(const Declaration& declaration, const std::vector<std::string>& values);
inline constexpr const char* kUnitIsNotShared =
    "a unit applies only to the number before it. Give each number its unit";

/// Numbers and keywords mean the same in quotes, and lists in brackets.
std::string bare(const std::string& text);

/// "greater than 0", "from 0 to 180"; empty if any number will do.
std::string describe(const Range& range);

}  // namespace binodal

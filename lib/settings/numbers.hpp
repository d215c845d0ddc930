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

/// "greater than 0", "from 0 to 180"; empty if any number will do.
std::string describe(const Range& range);

}  // namespace binodal

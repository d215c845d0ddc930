// Long texts, such as formulas, as messages quote them.
#pragma once

#include <string>

namespace binodal {

/// The most bytes of a value that a message repeats.
inline constexpr std::size_t kLongestExcerpt = 80;

/// The part of `text` around `position` that fits a line, with "..." for the rest. An absolute path
/// stays whole.
std::string excerpt(const std::string& text, std::size_t position = 0);

}  // namespace binodal

// Numbers and lists as they appear in messages and files, whatever the locale.
#pragma once

#include <string>
#include <vector>

namespace binodal {

/// To `digits` significant figures, for people.
std::string rounded(double value, int digits = 4);
/// The shortest text that reads back to the same bits.
std::string exact(double value);
std::string joined(const std::vector<std::string>& parts, const std::string& separator);

/// With the ASCII letters in lower case.
std::string lower_case(std::string text);
/// In quotes, cut short if it is long, with control characters and stray bytes written as \xNN.
std::string quoted_text(const std::string& text);
/// The candidate that `word` is most likely a misspelling of; empty if none is near.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);
/// " Did you mean 'nearest'?", or nothing.
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);
/// The bytes of the UTF-8 character that starts at `position`; 0 if none does.
std::size_t character_size(const std::string& text, std::size_t position);

}  // namespace binodal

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

}  // namespace binodal

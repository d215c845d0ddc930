// Times, sizes and counts as they appear in messages.
#pragma once

#include <string>

namespace binodal {

/// "40 s", "3.5 h", ...
std::string duration_text(double seconds);
/// "12 kB", "3.5 GB", ...
std::string size_text(double bytes);
/// "1 rank", "8 ranks", ...
std::string ranks_text(int ranks);

}  // namespace binodal

#include "base/excerpt.hpp"

#include <algorithm>

namespace binodal {

std::string excerpt(const std::string& text, std::size_t position) {
  if (text.size() <= kLongestExcerpt || text.starts_with('/') || text.starts_with("\"/")) {
    return text;
  }
  const auto start_of_character = [&](std::size_t at) {  // in UTF-8
    while (at > 0 && at < text.size() && (text[at] & 0xC0) == 0x80) --at;
    return at;
  };
  const std::size_t first =
      std::min(position - std::min(position, kLongestExcerpt / 2), text.size() - kLongestExcerpt);
  const std::size_t begin = start_of_character(first);
  const std::size_t end = start_of_character(first + kLongestExcerpt);
  return (begin > 0 ? "..." : "") + text.substr(begin, end - begin) +
         (end < text.size() ? "..." : "");
}

}  // namespace binodal

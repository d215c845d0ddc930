#include "base/text.hpp"

#include <array>
#include <charconv>

namespace binodal {
namespace {

template <class... Format>
std::string to_text(double value, Format... format) {
  std::array<char, 64> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format...).ptr};
}

}  // namespace

std::string rounded(double value, int digits) {
  return to_text(value, std::chars_format::general, digits);
}

std::string exact(double value) { return to_text(value); }

std::string joined(const std::vector<std::string>& parts, const std::string& separator) {
  std::string result;
  for (const std::string& part : parts) result += (&part == parts.data() ? "" : separator) + part;
  return result;
}

}  // namespace binodal

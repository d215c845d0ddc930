#include "base/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include "base/excerpt.hpp"

namespace binodal {
namespace {

template <class... Format>
std::string to_text(double value, Format... format) {
  std::array<char, 64> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format...).ptr};
}

/// The insertions, deletions, substitutions and swaps of neighbours that turn one into the other.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  std::vector<std::size_t> before_last = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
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

std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return text;
}

std::size_t character_size(const std::string& text, std::size_t position) {
  const auto lead = static_cast<unsigned char>(text[position]);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (position + size > text.size()) return 0;
  for (std::size_t i = 1; i < size; ++i) {
    if ((text[position + i] & 0xC0) != 0x80) return 0;
  }
  // Overlong forms, surrogates, and what lies beyond U+10FFFF.
  const auto second = static_cast<unsigned char>(text[position + 1]);
  if ((lead == 0xE0 && second < 0xA0) || (lead == 0xED && second > 0x9F)) return 0;
  if ((lead == 0xF0 && second < 0x90) || (lead == 0xF4 && second > 0x8F)) return 0;
  return size;
}

std::string quoted_text(const std::string& text) {
  constexpr std::size_t kLongestPath = 300;
  const std::size_t longest = text.starts_with('/') ? kLongestPath : kLongestExcerpt;
  constexpr const char* kDigits = "0123456789ABCDEF";
  std::string result;
  for (std::size_t i = 0; i < text.size();) {
    if (i >= longest) return "'" + result + "...'";
    const std::size_t size = character_size(text, i);
    const auto byte = static_cast<unsigned char>(text[i]);
    if (size == 0 || byte < ' ' || byte == 0x7F) {
      result += {'\\', 'x', kDigits[byte / 16], kDigits[byte % 16]};
      ++i;
    } else {
      result.append(text, i, size);
      i += size;
    }
  }
  return "'" + result + "'";
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  constexpr std::size_t kLongestWord = 100;
  if (word.empty() || word.size() > kLongestWord) return {};
  const std::string wanted = lower_case(word);
  const std::size_t near_enough = std::max<std::size_t>(2, wanted.size() / 3);
  std::string best;
  std::size_t least = near_enough + 1;
  for (const std::string& candidate : candidates) {
    const std::string name = lower_case(candidate);
    std::size_t distance = edit_distance(wanted, name);
    if (distance >= std::max(wanted.size(), name.size())) continue;  // nothing in common
    if (wanted.size() > 2 && name.find(wanted) != std::string::npos) {
      distance = std::min(distance, near_enough);  // an abbreviation
    }
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string best = nearest(word, candidates);
  return best.empty() ? "" : " Did you mean '" + best + "'?";
}

}  // namespace binodal

#include "settings/characters.hpp"

#include <iconv.h>

#include <array>
#include <binodal/error.hpp>
#include <cstdint>
#include <string_view>

#include "base/text.hpp"

namespace binodal {
namespace {

using namespace std::string_view_literals;

struct Lookalike {
  std::string_view character;
  std::string_view meaning;
};

// clang-format off
constexpr auto kLookalikes = std::to_array<Lookalike>({
    {" ", " "}, {"\t", " "}, {"\v", " "}, {"\f", " "}, {"\u00A0", " "}, {"\u2002", " "},
    {"\u2003", " "}, {"\u2004", " "}, {"\u2005", " "}, {"\u2006", " "}, {"\u2007", " "},
    {"\u2008", " "}, {"\u2009", " "}, {"\u200A", " "}, {"\u202F", " "}, {"\u205F", " "},
    {"\u3000", " "},
    // Invisible ones.
    {"\u200B", ""}, {"\u200E", ""}, {"\u200F", ""}, {"\u2060", ""}, {"\uFEFF", ""},
    {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"}, {"\u2013", "-"},
    {"\u2014", "-"}, {"\uFE63", "-"}, {"\uFF0D", "-"},
    {"\u201C", "\""}, {"\u201D", "\""}, {"\u201E", "\""}, {"\u2018", "'"}, {"\u2019", "'"},
    // The ligatures of typeset text.
    {"\uFB00", "ff"}, {"\uFB01", "fi"}, {"\uFB02", "fl"}, {"\uFB03", "ffi"},
    // Single bytes on which the Windows code pages agree.
    {"\xA0", " "}, {"\x96", "-"}, {"\xB0", "\u00B0"}, {"\xB5", "\u00B5"}});
// clang-format on

const Lookalike* lookalike_at(const std::string& text, std::size_t position) {
  if (text[position] > ' ' && text[position] <= '~') return nullptr;
  const auto character = std::string_view(text).substr(position, step_size(text, position));
  for (const Lookalike& candidate : kLookalikes) {
    if (candidate.character == character) return &candidate;
  }
  return nullptr;
}

/// The quote that closes the one at `position`; empty if there is none.
std::string_view closing_quote(const std::string& text, std::size_t position) {
  const auto rest = std::string_view(text).substr(position);
  if (rest.starts_with('"')) return "\"";
  if (rest.starts_with('\'')) return "'";
  if (rest.starts_with("\u201C")) return "\u201D";
  if (rest.starts_with("\u2018")) return "\u2019";
  return {};
}

std::string converted(std::string bytes, const char* encoding) {
  std::string result(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = result.data();
  std::size_t unread = bytes.size();
  std::size_t room = result.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) != -1) {
    iconv(converter, &from, &unread, &to,
          &room);  // it stops at a fault, and leaves the rest unread
    iconv_close(converter);
  }
  if (unread != 0) {
    throw InputError(std::string("it starts like ") + encoding +
                     " text, but cannot be read as that. Save it as UTF-8");
  }
  result.resize(result.size() - room);
  return result;
}

/// Told by the byte-order mark, or else by the zeros beside a first character in ASCII.
const char* wide_encoding(const std::string& bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

std::string decoded(const std::string& bytes) {
  const char* encoding = wide_encoding(bytes);
  std::string text = encoding != nullptr ? converted(bytes, encoding) : bytes;
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  if (text.find('\0') != std::string::npos) throw InputError("it is not a text file");
  return text;
}

std::size_t step_size(const std::string& text, std::size_t position) {
  const std::size_t size = character_size(text, position);
  return size == 0 ? 1 : size;
}

bool is_space_at(const std::string& text, std::size_t position) {
  const Lookalike* lookalike = lookalike_at(text, position);
  return lookalike != nullptr && (lookalike->meaning.empty() || lookalike->meaning == " ");
}

std::string trimmed(const std::string& text) {
  std::size_t begin = std::string::npos;
  std::size_t end = 0;
  for (std::size_t i = 0; i < text.size(); i += step_size(text, i)) {
    if (is_space_at(text, i)) continue;
    if (begin == std::string::npos) begin = i;
    end = i + step_size(text, i);
  }
  return end == 0 ? "" : text.substr(begin, end - begin);
}

std::string plain(const std::string& text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); i += step_size(text, i)) {
    if (const Lookalike* lookalike = lookalike_at(text, i)) {
      result += lookalike->meaning;
    } else if (character_size(text, i) == 0) {
      result += kUnreadable;
    } else {
      result.append(text, i, step_size(text, i));
    }
  }
  return trimmed(result);
}

std::size_t end_of_quotation(const std::string& text, std::size_t position) {
  const std::string_view quote = closing_quote(text, position);
  if (quote.empty()) return position;
  std::size_t end = position + quote.size();
  while ((end = text.find(quote, end)) != std::string::npos) {
    end += quote.size();
    if (text.compare(end, quote.size(), quote) != 0) break;
    end += quote.size();
  }
  return end;
}

std::string unquoted(const std::string& text) {
  if (text.empty() || end_of_quotation(text, 0) != text.size()) return text;
  const std::string_view quote = closing_quote(text, 0);
  std::string result;
  for (std::size_t i = quote.size(); i < text.size() - quote.size(); ++i) {
    if (text.compare(i, quote.size(), quote) == 0) i += quote.size();
    result += text[i];
  }
  return result;
}

std::string in_quotes(const std::string& text) {
  std::string result = "\"";
  for (const char letter : text) result.append(letter == '"' ? 2 : 1, letter);
  return result + '"';
}

}  // namespace binodal

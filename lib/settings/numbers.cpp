#include "settings/numbers.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <charconv>
#include <cmath>
#include <string_view>

#include "base/text.hpp"
#include "settings/characters.hpp"
#include "settings/units.hpp"

namespace binodal {
namespace {

/// A number in the form that from_chars reads, and what followed it.
struct Quantity {
  std::string number;
  std::string unit;
};

/// Where the number that starts at `begin` ends; `begin` if there is none.
std::size_t end_of_number(const std::string& text, std::size_t begin) {
  const auto skip_sign = [&](std::size_t i) {
    return text[i] == '+' || text[i] == '-' ? i + 1 : i;
  };
  const auto skip_digits = [&](std::size_t i) {
    while (is_digit(text[i])) ++i;
    return i;
  };
  const std::size_t first = skip_sign(begin);
  if (!is_digit(text[first]) && !(text[first] == '.' && is_digit(text[first + 1]))) return begin;
  std::size_t end = skip_digits(first);
  if (text[end] == '.') end = skip_digits(end + 1);
  if (std::string_view("eEdD").find(text[end]) == std::string_view::npos) return end;
  const std::size_t exponent = skip_sign(end + 1);
  return is_digit(text[exponent]) ? skip_digits(exponent) : end;
}

/// A comma between digits may separate a list, or be a decimal mark as in "1,5 2,5" and "1,05".
void refuse_decimal_comma(const std::string& text, bool is_list, bool is_whole) {
  bool between_digits = false;
  bool suspect = !is_list;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (!is_digit(text[i - 1]) || !is_digit(text[i + 1])) continue;
    between_digits |= text[i] == ',';
    suspect |= text[i] == ' ' && !is_whole;
    suspect |= text[i] == ',' && text[i + 1] == '0' && is_digit(text[i + 2]);
  }
  if (!between_digits || !suspect) return;
  throw InputError(
      "a comma between digits is ambiguous. Write a decimal point in place of a decimal comma, and "
      "no separator between thousands");
}

[[noreturn]] void refuse_word(const std::string& text) {
  const std::string word = text.substr(0, text.find_first_of(" ,"));
  if (word.empty()) throw InputError("a number is missing before a comma");
  const std::string name = lower_case(word.substr(word[0] == '-' || word[0] == '+' ? 1 : 0));
  const bool special = name == "nan" || name == "inf" || name == "infinity";
  throw InputError(quoted_text(word) + " is not a " + (special ? "finite " : "") + "number");
}

/// A unit runs to a comma or to the next number. The 1 of "1/cm" is no number.
std::size_t end_of_unit(const std::string& text, std::size_t end) {
  for (; end < text.size() && text[end] != ','; ++end) {
    if (text[end] == ' ' && end_of_number(text, end + 1) > end + 1 &&
        text.compare(end + 1, 2, "1/") != 0) {
      break;
    }
  }
  return end;
}

std::vector<Quantity> split_quantities(const std::string& text, bool is_list) {
  std::vector<Quantity> quantities;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t middle = end_of_number(text, begin);
    if (middle == begin) refuse_word(text.substr(begin));
    const std::size_t end = end_of_unit(text, middle);
    if (text[begin] == '+') ++begin;
    std::string number = lower_case(text.substr(begin, middle - begin));
    std::replace(number.begin(), number.end(), 'd', 'e');
    quantities.push_back({number, trimmed(text.substr(middle, end - middle))});
    begin = text.find_first_not_of(' ', text[end] == ',' ? end + 1 : end);
  }
  if (quantities.empty() && !is_list) throw InputError("a number is missing");
  if (!is_list && (quantities.size() > 1 || text.back() == ',')) {
    throw InputError("it takes one number, not a list");
  }
  return quantities;
}

template <class Real>
Real read_real(const std::string& number) {
  Real value = 0;
  if (std::from_chars(number.data(), number.data() + number.size(), value).ec != std::errc()) {
    throw InputError(quoted_text(number) + " is too large or too small for double precision");
  }
  return value;
}

void check_range(const Range& range, double value, const std::string& unit) {
  if (value > range.high || value < range.low || (range.excludes_low && value == range.low)) {
    throw InputError("it must be " + describe(range) + (unit.empty() ? "" : " " + unit));
  }
}

double in_declared_unit(const Quantity& quantity, const std::string& unit) {
  const auto value = read_real<double>(quantity.number);
  if (quantity.unit.empty()) return value;
  // UDUNITS-2 would take the ".3" of "1.2.3" or the "-5" of "1-5" for a factor.
  const char first = quantity.unit.front();
  const bool is_symbol =
      first < 0 || first >= 'A' || first == '/' || first == '(' || quantity.unit.starts_with("1/");
  if (unit.empty() || !is_symbol) {
    throw InputError("unexpected " + quoted_text(quantity.unit) + " after the number" +
                     (unit.empty() ? ", which takes no unit" : ""));
  }
  return convert_unit(value, quantity.unit, unit);
}

/// In "600 600 nm" the first number would be in centimetres, which nobody means.
void refuse_shared_unit(const std::vector<Quantity>& quantities,
                        const std::vector<double>& values) {
  if (quantities.size() < 2 || quantities.back().unit.empty()) return;
  const auto as_written = read_real<double>(quantities.back().number);
  const auto distance = [](double a, double b) { return std::abs(std::log(std::abs(a / b))); };
  for (std::size_t i = 0; i + 1 < values.size(); ++i) {
    if (!quantities[i].unit.empty() || values[i] == 0) continue;
    if (distance(values[i], as_written) < distance(values[i], values.back())) {
      throw InputError(kUnitIsNotShared);
    }
  }
}

}  // namespace

std::vector<double> parse_numbers(const Declaration& declaration, const std::string& text,
                                  bool is_list) {
  refuse_decimal_comma(text, is_list, false);
  const std::vector<Quantity> quantities = split_quantities(text, is_list);
  std::vector<double> values;
  for (const Quantity& quantity : quantities) {
    values.push_back(in_declared_unit(quantity, declaration.unit));
    check_range(declaration.range, values.back(), declaration.unit);
  }
  refuse_shared_unit(quantities, values);
  return values;
}

std::vector<Count> parse_counts(const Declaration& declaration, const std::string& text,
                                bool is_list) {
  refuse_decimal_comma(text, is_list, true);
  std::vector<Count> counts;
  for (const auto& [number, unit] : split_quantities(text, is_list)) {
    if (!unit.empty()) throw InputError("unexpected " + quoted_text(unit) + " after the number");
    const auto value = read_real<long double>(number);  // which holds every Count exactly
    if (value != std::floor(value))
      throw InputError(quoted_text(number) + " is not a whole number");
    if (std::abs(value) >= 0x1p63L) throw InputError(quoted_text(number) + " is too large");
    check_range(declaration.range, static_cast<double>(value), "");
    counts.push_back(static_cast<Count>(value));
  }
  return counts;
}

bool seems_to_share_unit(const Declaration& declaration, const std::vector<std::string>& values) {
  if (declaration.unit.empty()) return false;
  bool follows_bare_number = false;
  for (const std::string& value : values) {
    const std::string text = bare(value);
    if (text.empty() || end_of_number(text, 0) == 0) continue;  // a keyword
    for (const auto& [number, unit] : split_quantities(text, true)) {
      if (unit.empty()) {
        follows_bare_number |= read_real<double>(number) != 0;
      } else if (follows_bare_number &&
                 std::abs(convert_unit(1, unit, declaration.unit) - 1) > 1e-12) {
        return true;
      }
    }
  }
  return false;
}

std::string bare(const std::string& text) {
  std::string result = plain(text);
  std::replace_if(
      result.begin(), result.end(), [](char letter) { return letter == '"' || letter == '\''; },
      ' ');
  result = trimmed(result);
  const bool bracketed = (result.starts_with('[') && result.ends_with(']')) ||
                         (result.starts_with('(') && result.ends_with(')'));
  return bracketed ? trimmed(result.substr(1, result.size() - 2)) : result;
}

std::string describe(const Range& range) {
  std::string low = (range.excludes_low ? "greater than " : "at least ") + exact(range.low);
  const std::string high = "at most " + exact(range.high);
  if (std::isinf(range.low)) return std::isinf(range.high) ? "" : high;
  if (std::isinf(range.high)) return low;
  if (range.excludes_low) return low + " and " + high;
  return "from " + exact(range.low) + " to " + exact(range.high);
}

}  // namespace binodal

#include "settings/units.hpp"

#include <udunits2.h>

#include <binodal/error.hpp>
#include <charconv>
#include <cmath>
#include <memory>

#include "base/text.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {
namespace {

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// Reading the database takes longer than all the rest of a case file, so it waits for a unit.
ut_system* unit_system() {
  static ut_system* const kSystem = [] {
    ut_set_error_message_handler(ut_ignore);
    ut_system* system = ut_read_xml(nullptr);
    if (system == nullptr) {
      throw Error("cannot read the database of UDUNITS-2. Set UDUNITS2_XML_PATH to udunits2.xml");
    }
    // Usual symbols that the database lacks. One that gains them refuses these, which does no harm.
    for (const auto& [symbol, name] :
         {std::pair{"dyn", "dyne"}, {"P", "poise"}, {"deg", "degree"}}) {
      const Unit unit(ut_get_unit_by_name(system, name), ut_free);
      static_cast<void>(ut_map_symbol_to_unit(symbol, UT_ASCII, unit.get()));
    }
    return system;
  }();
  return kSystem;
}

/// Null if it is no unit.
Unit parse_unit(const std::string& text) {
  const std::string spelling = text.starts_with('/') ? "1" + text : text;
  return {ut_parse(unit_system(), spelling.c_str(), UT_UTF8), ut_free};
}

/// UDUNITS-2 would also convert seconds to hertz, by taking the reciprocal.
bool have_same_dimension(const Unit& a, const Unit& b) {
  if (ut_are_convertible(a.get(), b.get()) == 0) return false;
  const Unit ratio(ut_divide(a.get(), b.get()), ut_free);
  return ratio && ut_is_dimensionless(ratio.get()) != 0;
}

/// The powers of g, cm, s and K that have the dimension of `wanted`, and that unit's spelling.
std::pair<Dimension, std::string> dimension_of(const Unit& wanted) {
  const auto power = [](const char* symbol, int n) { return symbol + ("^" + std::to_string(n)); };
  for (const int kelvin : {0, 1, -1}) {
    for (const int gram : {0, 1, -1}) {
      for (int second = 2; second >= -4; --second) {
        for (int centimetre = -4; centimetre <= 8; ++centimetre) {
          const std::string spelling = joined(
              {power("g", gram), power("cm", centimetre), power("s", second), power("K", kelvin)},
              " ");
          const bool is_pure_number = gram == 0 && centimetre == 0 && second == 0 && kelvin == 0;
          if (!is_pure_number && have_same_dimension(parse_unit(spelling), wanted)) {
            return {{gram, centimetre, second, kelvin}, spelling};
          }
        }
      }
    }
  }
  throw InputError("this quantity has no Lennard-Jones unit");
}

double read_back(const std::string& text) {
  double value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace

double convert_unit(double value, const std::string& from, const std::string& to) {
  if (from == to) return value;
  const Unit wanted = parse_unit(to);
  if (!wanted) throw Error("the declared unit " + quoted_text(to) + " is not known to UDUNITS-2");
  if (lower_case(from) == lennard_jones::kUnit) {
    const auto [dimension, spelling] = dimension_of(wanted);
    return convert_unit(value * lennard_jones::unit_of(dimension), spelling, to);
  }
  constexpr std::size_t kLongestUnit = 60;
  const Unit given = from.size() <= kLongestUnit ? parse_unit(from) : Unit(nullptr, ut_free);
  if (!given) {
    throw InputError(quoted_text(from) + " after the number is not a unit. Give a bare number in " +
                     to + ", or a unit of that dimension");
  }
  if (!have_same_dimension(given, wanted)) {
    throw InputError("the unit " + quoted_text(from) +
                     " has the wrong dimension: it must convert to " + to);
  }
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
      ut_get_converter(given.get(), wanted.get()), cv_free);
  if (!converter) throw InputError("cannot convert " + quoted_text(from) + " to " + to);
  const double result = cv_convert_double(converter.get(), value);
  if (!std::isfinite(result)) throw InputError("the number is too large in " + to);

  // 600 nm must be the same double as 6e-5 cm, or the two cases would not give the same run. So the
  // last bits go where they are only the round-off of the conversion.
  const double tidy = read_back(rounded(result, 14));
  return std::abs(tidy - result) <= 2e-15 * std::abs(result) ? tidy : result;
}

}  // namespace binodal

#include "base/quantity_text.hpp"

#include <cmath>

#include "base/text.hpp"

namespace binodal {
namespace {

struct Unit {
  double size;
  const char* name;
};

std::string in_largest_unit(double value, int digits, std::initializer_list<Unit> ascending) {
  Unit chosen = *ascending.begin();
  for (const Unit& unit : ascending) {
    if (value >= 2 * unit.size) chosen = unit;
  }
  const double count = value / chosen.size;
  return (count < std::pow(10, digits - 1) ? rounded(count, digits)
                                           : rounded(std::round(count), 6)) +
         " " + chosen.name;
}

}  // namespace

std::string duration_text(double seconds) {
  return in_largest_unit(seconds, 2,
                         {{1, "s"}, {60, "min"}, {3600, "h"}, {86400, "days"}, {3.156e7, "years"}});
}

std::string size_text(double bytes) {
  return in_largest_unit(bytes, 3, {{1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}, {1e12, "TB"}});
}

std::string ranks_text(int ranks) {
  return std::to_string(ranks) + (ranks == 1 ? " rank" : " ranks");
}

}  // namespace binodal

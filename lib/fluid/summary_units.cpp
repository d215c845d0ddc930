// A summary in other units than CGS.
#include <binodal/error.hpp>

#include "fluid/summary.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {
namespace {

struct Unit {
  const char* cgs;
  const char* si;
  Dimension dimension;
};

constexpr std::array<Unit, 21> kUnits = {{
    {"K", "K", {0, 0, 0, 1}},
    {"s", "s", {0, 0, 1}},
    {"g", "kg", {1}},
    {"cm", "m", {0, 1}},
    {"1/cm", "1/m", {0, -1}},
    {"cm^3", "m^3", {0, 3}},
    {"g/cm", "kg/m", {1, -1}},
    {"g/cm^3", "kg/m^3", {1, -3}},
    {"cm/s", "m/s", {0, 1, -1}},
    {"cm^2/s^2", "m^2/s^2", {0, 2, -2}},
    {"dyn/cm", "N/m", {1, 0, -2}},
    {"dyn/cm^2", "Pa", {1, -1, -2}},
    {"dyn/(cm^2 K)", "Pa/K", {1, -1, -2, -1}},
    {"erg", "J", {1, 2, -2}},
    {"erg/cm", "J/m", {1, 1, -2}},
    {"erg cm^3", "J m^3", {1, 5, -2}},
    {"erg/g", "J/kg", {0, 2, -2}},
    {"erg/(g K)", "J/(kg K)", {0, 2, -2, -1}},
    {"g/(cm s)", "Pa s", {1, -1, -1}},
    {"erg/(cm s K)", "W/(m K)", {1, 1, -3, -1}},
    {"cm^7/(g s^2)", "m^7/(kg s^2)", {-1, 7, -2}},
}};

/// The size in CGS of the unit that replaces `cgs`, and its name.
std::pair<double, std::string> replacement(const std::string& cgs, FluidSummary::Units units) {
  const bool si = units == FluidSummary::Units::kSi;
  if (cgs.empty()) return {1, cgs};
  if (cgs == "g/mol") return {si ? 1e3 : 1, si ? "kg/mol" : cgs};
  for (const auto& [name, si_name, dimension] : kUnits) {
    if (cgs != name) continue;
    if (si) return {std::pow(10.0, 3 * dimension.mass + 2 * dimension.length), si_name};
    return {lennard_jones::unit_of(dimension), lennard_jones::kUnit};
  }
  throw Error("the summary of a fluid cannot convert " + cgs);
}

}  // namespace

void FluidSummary::convert_to(Units units) {
  for (Section& section : sections) {
    if (section.key == "lennard_jones" && units == Units::kLennardJones) continue;  // all ones
    for (Entry& entry : section.entries) {
      const auto [size, name] = replacement(entry.unit, units);
      entry.unit = name;
      if (auto* number = std::get_if<double>(&entry.value)) *number /= size;
      if (auto* numbers = std::get_if<std::vector<double>>(&entry.value)) {
        for (double& number : *numbers) number /= size;
      }
    }
  }
  sections.front().entries.push_back({"units", units == Units::kSi ? "si" : lennard_jones::kUnit});
}

}  // namespace binodal

// Conversion between units, by UDUNITS-2.
#pragma once

#include <string>

namespace binodal {

/// Throws InputError if `from` is no unit, or has another dimension than `to`.
double convert_unit(double value, const std::string& from, const std::string& to);

}  // namespace binodal

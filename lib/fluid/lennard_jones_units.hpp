// The unit lj is made of the σ, ε and m of one fluid, and is easily taken for another's.
#pragma once

#include <binodal/settings.hpp>
#include <string>

namespace binodal {

/// Whether they are those of the fluid that the settings describe.
bool has_lennard_jones_units(Settings& settings);

/// For any other fluid: what the unit is, and what to do.
std::string foreign_unit_text();

/// Warns if a setting of any other fluid is given in lj. If that fluid has a σ or ε of its own,
/// which is surely what was meant, it refuses.
void check_lennard_jones_units(Settings& settings);

}  // namespace binodal

// The solids as a case gives them: a level in each cell, which is negative where that is solid.
#pragma once

#include <binodal/context.hpp>
#include <binodal/formula.hpp>

namespace binodal {

/// solid.formula or solid.file, whichever is given; otherwise empty.
std::string solids_setting(const Settings& settings);

/// None if the solids come from a file.
std::optional<Formula> solids_formula(const ModuleContext& context);

/// Collective. The level over Grid::local. Refuses a file that must be converted first.
std::vector<double> read_solid_level(const ModuleContext& context);

/// Collective. Warns if solid.file has only two values, from which a slope gets rough normals.
void warn_of_rough_normals(const ModuleContext& context, const std::vector<double>& level);

}  // namespace binodal

// Warnings of solids that the grid does not hold as they were given. All are collective.
#pragma once

#include "grid/geometry.hpp"
#include "grid/solid_surface.hpp"

namespace binodal {

/// Of fluid in gaps under three cells wide. The tip of a groove or a pore does not count.
void warn_of_narrow_gaps(const ModuleContext& context, const Geometry& geometry);

/// Of a plate, a wire or a slit that lies between the cells' centres. What the cells shave off the
/// surface of a thick body does not count.
void warn_of_lost_sheets(const ModuleContext& context, const Geometry& geometry,
                         const SolidSurface& surface, const Formula& formula);

/// Of a solid that reaches the edge of a periodic axis, and does not go on at the other end.
void warn_of_cut_at_edge(const ModuleContext& context, const SolidSurface& surface,
                         const std::optional<Formula>& formula, int axis);

}  // namespace binodal

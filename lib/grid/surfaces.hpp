// The surfaces that can bound the fluid, by number: the box's six sides, and then all the solids.
#pragma once

#include <binodal/wall_density.hpp>

namespace binodal {

inline constexpr int kSides = 6;
inline constexpr int kSolidSurface = kSides;
inline constexpr int kSurfaces = kSides + 1;

constexpr int side_number(int axis, Side side) { return 2 * axis + side; }
constexpr int axis_of(int side) { return side / 2; }
constexpr Side end_of(int side) { return static_cast<Side>(side % 2); }
/// +1 if the fluid lies towards higher indices from the side, or else −1.
constexpr int inward(int side) { return end_of(side) == kLow ? 1 : -1; }

/// "x_low", ..., "solid"
inline std::string surface_name(int surface) {
  return surface == kSolidSurface ? "solid" : wall_name(axis_of(surface), end_of(surface));
}

inline bool is_open(const Grid& grid, int surface) {
  return surface != kSolidSurface && grid.open[axis_of(surface)][end_of(surface)];
}

inline bool is_wall(const Grid& grid, int surface) {
  if (surface == kSolidSurface) return grid.solids != nullptr;
  return !grid.periodic[axis_of(surface)] && !is_open(grid, surface);
}

inline const Wall& wall_of(const Grid& grid, int surface) {
  return surface == kSolidSurface ? grid.solid_surface
                                  : grid.walls[axis_of(surface)][end_of(surface)];
}

/// The layer of `box` that lies on a side of the grid; it may be empty.
inline Box layer_on(const Grid& grid, Box box, int side) {
  const int axis = axis_of(side);
  const Index layer = end_of(side) == kLow ? 0 : grid.cells[axis] - 1;
  box.size[axis] = layer >= box.start[axis] && layer < box.start[axis] + box.size[axis] ? 1 : 0;
  box.start[axis] = layer;
  return box;
}

/// Of the settings SECTION.SURFACE.KEY, or else of SECTION.KEY, the one that is given; otherwise
/// empty. The keys exclude each other, so two at one level are refused.
inline std::string deciding_setting(const Settings& settings, const std::string& section,
                                    int surface, const std::vector<std::string>& keys) {
  for (const std::string& prefix : {section + "." + surface_name(surface) + ".", section + "."}) {
    std::string found;
    for (const std::string& key : keys) {
      if (!settings.is_given(prefix + key)) continue;
      if (!found.empty()) settings.refuse(prefix + key, "this conflicts with " + found);
      found = prefix + key;
    }
    if (!found.empty()) return found;
  }
  return "";
}

}  // namespace binodal

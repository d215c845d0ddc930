// The bodies that the settings describe: how many, where, how large and how fast.
#pragma once

#include <binodal/context.hpp>

#include "body.hpp"

namespace binodal {

enum class Shape { kSlab, kCylinder, kSphere, kEllipsoid };

/// Refuses lists of the wrong length, and lengths that can only be mistakes of units.
std::vector<Body> read_bodies(const ModuleContext& context, Shape shape);

/// The distance from a body's centre to the farthest point of the grid, along the body's axes.
double farthest_from(const Body& body, const Grid& grid);

/// A length of this many boxes is a mistake of units.
inline constexpr double kFarOff = 10;

}  // namespace binodal

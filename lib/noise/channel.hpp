// One stream of normal numbers, with a number for every location of one kind.
#pragma once

#include <binodal/stencil.hpp>
#include <cstdint>

namespace binodal {

struct NoiseChannel {
  /// The stresses of cells are found a plane ahead of their sources.
  enum class Place { kNodes, kFaces, kEdges, kCells, kCellSources };

  std::uint32_t term;    ///< a hash of the term's name, so that no other term matters
  std::uint32_t number;  ///< among the term's channels
  Place place;
  unsigned between;     ///< bit d is set if its locations lie between cells along d
  Field variable;       ///< on faces, the one whose gradient drives the flux
  int layer_axis = -1;  ///< if only the reservoirs at the ends of this axis use it

  /// Whether its locations can lie on a wall across `axis`.
  [[nodiscard]] bool is_staggered(int axis) const { return (between >> axis & 1) != 0; }
};

}  // namespace binodal

// One stream of normal numbers, with a number for every node or for every face of one normal.
#pragma once

#include <binodal/stencil.hpp>
#include <cstdint>

namespace binodal {

struct NoiseChannel {
  static constexpr int kOnNodes = -1;

  std::uint32_t term;    ///< a hash of the term's name, so that no other term matters
  std::uint32_t number;  ///< among the term's channels
  int axis;              ///< the faces' normal, or kOnNodes
  Field variable;        ///< on faces, the one whose gradient drives the flux

  /// Whether its sites lie between cells along `direction`, and so can lie on a wall.
  [[nodiscard]] bool is_staggered(int direction) const {
    return axis == kOnNodes || axis == direction;
  }
};

}  // namespace binodal

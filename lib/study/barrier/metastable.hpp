// The state from which a nucleus grows, and how another differs from it.
#pragma once

#include <binodal/nucleus.hpp>

#include "study/barrier/landscape.hpp"

namespace binodal::barrier {

/// The bits of the open sides, as in Landscape::surfaces_at().
unsigned openings_of(const Grid& grid);

/// The way from a point to a cell's centre, or to its nearest periodic image.
Vector3 offset_to(const Grid& grid, const Vector3& point, const Index3& cell);

/// The surfaces that the other phase than the case's own touches. Collective.
unsigned touched_by_new_phase(const Landscape& landscape, const Values& density);

struct NucleusSize {
  double excess_mass;      ///< in the cells that have moved towards the new phase, g
  double volume;           ///< its magnitude over ρ_l − ρ_v
  double radius;           ///< of the slab, disc or sphere with that volume
  double extreme_density;  ///< the least in a liquid, and the greatest in a vapour
};

/// Every call that takes a field is collective.
class Metastable {
 public:
  Metastable(const Landscape& landscape, State relaxed);

  [[nodiscard]] Values nucleus(const Values& density) const {
    return plus(density, -1, state.density);
  }
  /// The coordinate of the search, √Σ(ρ − ρ_metastable)².
  [[nodiscard]] double distance(const Values& density) const {
    return landscape_.norm(nucleus(density));
  }
  [[nodiscard]] NucleusSize size(const Values& density) const;
  [[nodiscard]] Vector3 centre(const Values& density) const;
  /// The surfaces on which the nucleus has at least `fraction` of its greatest depth.
  [[nodiscard]] unsigned touched(const Values& density, double fraction) const;
  /// The fraction of that depth which it has in every layer across a periodic axis.
  [[nodiscard]] double spread_along(const Values& density, int axis) const;
  /// Whether a minimum is the end of nucleation, and no halt on the way.
  [[nodiscard]] bool is_transformed(const Values& density) const;

  State state;
  double bulk_density;  ///< of its own phase, at its chemical potential
  double new_density;   ///< likewise of the other, or that phase's limit
  double drive;         ///< the pressure of the other above its own
  /// Square-gradient theory's in an endless fluid of that density.
  std::optional<Nucleus> bulk_nucleus;
  /// The volume that the new phase can take: the box, or what the lever rule gives.
  double room;

 private:
  /// How far each cell has moved towards the new phase; not below zero.
  [[nodiscard]] Values depth(const Values& density) const;

  const Landscape& landscape_;
  double towards_;  ///< −1 for a bubble, +1 for a drop
};

}  // namespace binodal::barrier

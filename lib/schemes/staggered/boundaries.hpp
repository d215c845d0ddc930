// What walls, solids and reservoirs do to the pass, in the order in which it calls for it. A wall
// is a layer of solid cells that hold its properties, and a reservoir one of cells whose state is
// given. On a grid without any boundary, nothing here may be called.
#pragma once

#include <binodal/batches.hpp>

#include "grid/reservoir_fields.hpp"
#include "rhs/flows.hpp"
#include "rhs/plane_ring.hpp"
#include "schemes/staggered/boundary_map.hpp"
#include "schemes/staggered/opening_cells.hpp"
#include "schemes/staggered/primitives.hpp"

namespace binodal::staggered {

template <class Real>
class Boundaries {
 public:
  /// Collective.
  Boundaries(const Model& model, const PlaneRing<Real>& ring);

  /// That of a stage.
  void set_time(double time) { values_.set_time(time); }

  /// Notes the reservoirs' pressures, and what they now hold of the terms' fields.
  void begin_tile();
  /// For a plane that has just been gathered: the cells' kinds, and the properties of those that
  /// are not fluid.
  void mark(Index plane) const;
  /// Before a plane's velocities are found: the density and momentum of prescribed flows.
  void prescribe_flow(Index plane) const;
  /// Adds A φ(ρ) and A φ′(ρ) to the stored energy and its part of μ.
  void add_wall_energy(const Rows& rows, const Batch<Real>& batch,
                       const ThermodynamicRows<Real>& to) const;
  /// The reservoirs' energy per mass.
  void set_reservoir_energy(const Rows& rows, Real* energy) const;
  /// Lets the flow through an opening go on through its reservoir, so that it is not slowed there.
  void continue_flow(Index plane) const;
  /// A reservoir's normal stress: Z times the inflow, its noise, and Bernoulli's ρv²/2.
  void resist_flow(const Rows& rows, const Batch<Real>& batch, Sum<Real>& stress) const;
  /// Adds the heat fluxes that are given, and what openings add. `duration` is the share of the
  /// step that they count for.
  void pass_heat(const Rows& rows, int axis, Real* flux, double duration, Flows& flows) const;
  /// Notes the finished fluxes.
  void tally(const Rows& rows, int axis, const Real* flux, double duration, Flows& flows) const;
  /// Clears the momentum of prescribed flows, in rows like the state's.
  void freeze_prescribed(const Rows& rows, Real* mask) const;

  /// The fastest rate at which an impedance damps the flow, in 1/s.
  [[nodiscard]] double damping_rate() const;

 private:
  [[nodiscard]] const BoundaryPlane& at(Index plane) const { return map_.at(ring_.tile(), plane); }
  /// From a location of a plane in the ring to its neighbour.
  [[nodiscard]] Index step(Index plane, int axis, int sign) const;
  [[nodiscard]] OpeningCells<Real> cells_of(const Facet& face, Index plane) const;
  [[nodiscard]] OpeningCells<Real> cells_of(const ReservoirCell& cell, Index plane) const;
  void correct_mass_flux(const Facet& face, Index plane) const;
  void upwind_tangential_flow(const ReservoirCell& cell, Index plane) const;
  /// Through an opening, towards higher indices.
  [[nodiscard]] double upwind_heat(const Facet& face, Index plane) const;
  [[nodiscard]] double suction_work(const Facet& face, Index plane) const;
  [[nodiscard]] double face_area(int axis) const {
    return grid_.cell_volume() / grid_.spacing[axis];
  }

  const Model& model_;
  const Grid& grid_;
  const Reservoirs& reservoirs_;
  const PlaneRing<Real>& ring_;
  BoundaryValues& values_;
  BoundaryMap map_;
  double any_density_;
  ReservoirFields added_;
  std::array<double, kSides> pressures_ = {};  ///< of the reservoirs
};

}  // namespace binodal::staggered

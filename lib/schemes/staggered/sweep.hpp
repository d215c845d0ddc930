// The staggered scheme: density and energy lie in cells, and each momentum on the cell's high face.
//
// While the fluxes of plane p are found, the ring holds the state up to p + 3, the primitives up to
// p + 2, and the terms' own fields and normal stresses up to p + 1.
#pragma once

#include <binodal/staggered_term.hpp>

#include "rhs/fluid_rows.hpp"
#include "rhs/sweep.hpp"
#include "schemes/staggered/boundaries.hpp"

namespace binodal::staggered {

template <class Real>
class StaggeredSweep final : public Sweep<Real> {
 public:
  /// Collective.
  StaggeredSweep(const Model& model, FaultWatch& faults, Flows& flows);

  static SweepShape shape(const Model& model);

  /// Null on a grid without any.
  [[nodiscard]] Boundaries<Real>* boundaries() const { return boundaries_.get(); }
  /// Over a batch: 1 in the tile's own columns and rows, otherwise 0.
  [[nodiscard]] const Real* own(const Rows& rows) const {
    return own_ + rows.tile.row_offset(rows.first);
  }
  /// The terms' energy and their part of μ, in the first two scratch rows.
  Sum<Real> stored_by_terms(const Batch<Real>& batch);
  /// Also with the walls' energy; then the internal energy per mass, in the third.
  void find_energies(const Batch<Real>& batch, const Rows& rows);

  void begin_stage(double time, double duration) override;
  void find_fluxes(const Rows& visited) override;
  void add_sources(const Batch<Real>& batch, Sum<Real>& sources) override;
  const Real* movable(const Batch<Real>& batch, const Rows& rows) override;

 private:
  using Sweep<Real>::grid_, Sweep<Real>::ring_, Sweep<Real>::pool_, Sweep<Real>::fluxes_,
      Sweep<Real>::use_;

  void begin(const Tile& tile) override;
  void advance(Planes planes) override;
  void mark_own_cells(const Tile& tile);
  void load(Planes planes);
  void find_primitives(Planes planes);
  void derive(Planes planes);

  std::vector<const TermOf<Real>*> terms_;
  bool terms_have_fields_;
  FluidRows fluid_;
  Flows& flows_;
  std::unique_ptr<Boundaries<Real>> boundaries_;
  double duration_ = 0;  ///< of the stage
  Real* normal_stresses_;
  Real* shear_stresses_;
  Real* movable_;
  Real* own_;
  const Tile* marked_ = nullptr;  ///< in `own_`
};

}  // namespace binodal::staggered

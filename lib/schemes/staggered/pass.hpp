// The staggered scheme: density and energy lie in cells, and each momentum on the cell's high face.
//
// While the fluxes of plane p are found, the ring holds the state up to p + 3, the primitives up to
// p + 2, and the terms' own fields and normal stresses up to p + 1.
#pragma once

#include <binodal/staggered_term.hpp>

#include "rhs/fluid_rows.hpp"
#include "rhs/grid_pass.hpp"
#include "schemes/staggered/boundaries.hpp"
#include "schemes/staggered/primitives.hpp"
#include "schemes/staggered/stresses.hpp"

namespace binodal::staggered {

template <class Real>
class StaggeredPass final : public GridPass<Real> {
 public:
  /// Collective.
  StaggeredPass(const Model& model, FaultDetector& faults, Flows& flows);

  static PassShape shape(const Model& model);

  /// Null on a grid without any.
  [[nodiscard]] Boundaries<Real>* boundaries() const { return boundaries_.get(); }
  /// Over a batch: 1 in the tile's own columns and rows, otherwise 0.
  [[nodiscard]] const Real* own(const Rows& rows) const {
    return own_ + rows.tile.row_offset(rows.first);
  }
  [[nodiscard]] const ThermodynamicRows<Real>& thermodynamics() const { return thermodynamics_; }
  /// Fills those rows with the terms' stored energy and their part of μ.
  void find_stored_by_terms(const Batch<Real>& batch);
  /// Also adds the walls', and finds the internal energy.
  void find_energies(const Batch<Real>& batch, const Rows& rows);

  void begin_stage(double time, double duration) override;
  void find_fluxes(const Rows& visited) override;
  void add_sources(const Batch<Real>& batch, Sum<Real>& sources) override;
  const Real* update_mask(const Batch<Real>& batch, const Rows& rows) override;

 private:
  using GridPass<Real>::grid_, GridPass<Real>::ring_, GridPass<Real>::pool_,
      GridPass<Real>::fluxes_, GridPass<Real>::use_, GridPass<Real>::state_fields_;

  void begin(const Tile& tile) override;
  void advance(Planes planes) override;
  void mark_own_cells(const Tile& tile);
  void load(Planes planes);
  void find_primitives(Planes planes);
  void derive(Planes planes);
  /// Each returns whether any term has that stress.
  bool find_normal_stresses(const Rows& rows, Real* stresses);
  bool find_shear_stresses(const Batch<Real>& batch, Real* stresses);
  void find_fluxes_of_terms(const Batch<Real>& batch);
  void mask_added_fields(const Batch<Real>& batch);

  std::vector<const TermOf<Real>*> terms_;
  bool terms_have_fields_;
  FluidRows fluid_;
  Flows& flows_;
  std::unique_ptr<Boundaries<Real>> boundaries_;
  double duration_ = 0;  ///< of the stage
  ThermodynamicRows<Real> thermodynamics_;
  Real* normal_stresses_;  ///< σ_dd in cells, for each axis
  Real* shear_stresses_;   ///< σ_dc on edges, for each pair of axes
  Real* update_mask_;      ///< for each of the state's fields
  Real* own_;
  const Tile* marked_ = nullptr;  ///< in `own_`
};

}  // namespace binodal::staggered

// The paper's scheme: the whole state lies in cells, and walls are ghost cells that mirror them.
#pragma once

#include <binodal/term.hpp>

#include "rhs/fluid_rows.hpp"
#include "rhs/grid_pass.hpp"
#include "schemes/collocated/wall_ghosts.hpp"

namespace binodal::collocated {

template <class Real>
class CollocatedPass final : public GridPass<Real> {
 public:
  /// Collective.
  CollocatedPass(const Model& model, FaultDetector& faults);

  static PassShape shape(const Model& model);

  [[nodiscard]] Real* stored_energy_row() const { return stored_energy_; }

  void find_fluxes(const Rows& rows) override;
  void add_sources(const Batch<Real>& batch, Sum<Real>& sources) override;

 private:
  using GridPass<Real>::grid_, GridPass<Real>::ring_, GridPass<Real>::pool_,
      GridPass<Real>::fluxes_, GridPass<Real>::use_;

  void begin(const Tile& tile) override;
  void advance(Planes planes) override;
  void load(Planes planes);
  void derive(Planes planes);

  std::vector<const TermOf<Real>*> terms_;
  bool terms_have_fields_;
  FluidRows fluid_;
  WallGhosts<Real> wall_ghosts_;
  Real* node_stresses_;
  Real* face_stresses_;
  Real* terms_scratch_;  ///< for Faces::scratch
  Real* stored_energy_;
};

}  // namespace binodal::collocated

// The paper's scheme: the whole state lies in cells, and walls are ghost cells that mirror them.
#pragma once

#include <binodal/term.hpp>

#include "rhs/fluid_rows.hpp"
#include "rhs/sweep.hpp"
#include "schemes/collocated/wall_ghosts.hpp"

namespace binodal::collocated {

template <class Real>
class CollocatedSweep final : public Sweep<Real> {
 public:
  /// Collective.
  CollocatedSweep(const Model& model, FaultWatch& faults);

  static SweepShape shape(const Model& model);

  void find_fluxes(const Rows& rows) override;
  void add_sources(const Batch<Real>& batch, Sum<Real>& sources) override;

 private:
  using Sweep<Real>::grid_, Sweep<Real>::ring_, Sweep<Real>::pool_, Sweep<Real>::fluxes_,
      Sweep<Real>::use_;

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
};

}  // namespace binodal::collocated

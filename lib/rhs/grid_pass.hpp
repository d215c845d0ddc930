// One pass over the state, with fields of one precision. A scheme says how the ring is filled and
// how the fluxes are found; the order, the halo, the noise and the divergence are the same for all.
#pragma once

#include "rhs/assembly.hpp"
#include "rhs/faults.hpp"
#include "rhs/plane_ring.hpp"

namespace binodal {

enum class PassUse {
  kEverything,
  kMechanics  ///< density and velocity alone, and no check of the state
};

/// About what a pass's rows take, in whole huge pages.
inline constexpr double kPassBytes = 6 << 20;

template <class Real>
class GridPass {
 public:
  virtual ~GridPass() = default;
  GridPass(const GridPass&) = delete;
  GridPass& operator=(const GridPass&) = delete;

  [[nodiscard]] PlaneRing<Real>& ring() { return ring_; }
  /// A row for each of the state's fields.
  [[nodiscard]] Real* sources() const { return sources_; }
  [[nodiscard]] FluxRows<Real>& fluxes() { return fluxes_; }

  /// Collective. Calls visit(tile, planes) for all planes from Tile::first_visit() on.
  template <class Visit>
  void over_planes(const double* state, double time, PassUse use, Visit&& visit) {
    ring_.halo().begin_exchange(state);
    ring_.set_time(time);
    use_ = use;
    for (const Tile& tile : ring_.tiles()) {
      ring_.enter(tile);
      begin(tile);
      tile.for_each_visit([&](Planes planes) {
        if (planes.first > tile.first_visit()) advance(planes);
        visit(tile, planes);
        if (planes.first >= tile.cells.start[2]) ring_.halo().keep_moving();
      });
    }
    ring_.halo().end_exchange();
    faults_.end_pass();
  }

  /// Collective. Calls visit(batch, rows) for batches of the rank's own rows.
  template <class Visit>
  void over_own_rows(const double* state, PassUse use, Visit&& visit) {
    over_planes(state, 0, use, [&](const Tile& tile, Planes planes) {
      if (planes.first < tile.cells.start[2]) return;
      tile.for_each_batch(planes, tile.cells.start[1], tile.end(1),
                          [&](const Rows& rows) { visit(ring_.batch(rows), rows); });
    });
  }

  // A stage calls these.
  virtual void begin_stage(double /*time*/, double /*duration*/) {}
  /// Fills fluxes() through the batch's high faces.
  virtual void find_fluxes(const Rows& rows) = 0;
  virtual void add_sources(const Batch<Real>& batch, Sum<Real>& sources) = 0;
  /// A row for each of the state's fields, zero where that field must not change; or null.
  virtual const Real* update_mask(const Batch<Real>& /*batch*/, const Rows& /*rows*/) {
    return nullptr;
  }

 protected:
  /// The scheme will take `own_rows` from the pool.
  GridPass(const Model& model, const PassShape& shape, int own_rows, FaultDetector& faults)
      : model_(model),
        grid_(model.state_grid()),
        state_fields_(model.state_fields()),
        pool_(PlaneRing<Real>::rows_needed(model) + FluxRows<Real>::rows_needed(state_fields_) +
              state_fields_.count() + own_rows),
        ring_(model, shape, pool_),
        fluxes_(state_fields_, pool_),
        sources_(pool_.take(state_fields_.count())),
        faults_(faults) {}

  /// Reports the impossible cells among the tile's own. `counted` is as in FaultDetector.
  void check(const Rows& rows, const Real* fields, const Real* counted = nullptr) {
    const auto [first, end] = rows.own();
    const Tile& tile = rows.tile;
    if (first == end || faults_.all_possible(rows.count * tile.pitch, fields, counted)) return;
    rows.points().for_each([&](const Index3& cell, Index i) {
      if (tile.cells.contains(cell))
        faults_.inspect(fields + i, in_loop_order(cell, grid_.dimension));
    });
  }

  const Model& model_;
  const Grid& grid_;
  const StateFields& state_fields_;
  RowPool<Real> pool_;
  PlaneRing<Real> ring_;
  FluxRows<Real> fluxes_;
  PassUse use_ = PassUse::kEverything;

 private:
  /// Fills the ring for the tile's first visit.
  virtual void begin(const Tile& tile) = 0;
  /// Fills in what the visit of `planes` needs beyond that of the planes before.
  virtual void advance(Planes planes) = 0;

  Real* sources_;
  FaultDetector& faults_;
};

}  // namespace binodal

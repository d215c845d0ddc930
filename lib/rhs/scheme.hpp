// A scheme is a way to get the primitives from the state, and the fluxes from its kind of terms.
// The sweep, the halo, the noise and the divergence are the same for all.
#pragma once

#include "rhs/assembly.hpp"
#include "rhs/fastest_rates.hpp"
#include "rhs/faults.hpp"
#include "rhs/flows.hpp"
#include "rhs/plane_ring.hpp"

namespace binodal {

/// A state holds the StateFields over the box of Model::swept_grid(), and other arrays are over
/// that of Model::grid(). Calls that take one are collective, and report its impossible cells to
/// take_fault().
class Scheme {
 public:
  virtual ~Scheme() = default;

  /// The state for primitive fields. `scratch` has room for a field.
  virtual void conserve(const FieldArrays<double>& fields, double* state, double* scratch) = 0;
  /// On a collocated grid the density is left out: there it is the state's own array.
  virtual void primitive_fields(const double* state, const FieldArrays<double>& fields) = 0;
  /// The energy per unit volume that the terms store in each cell.
  virtual void stored_energy(const double* state, double* energy) = 0;
  /// Per mass. Only the staggered scheme has it, whose energy depends on its walls and reservoirs.
  virtual void internal_energy(const double* /*state*/, double* /*energy*/) {}
  /// It stays valid until the next call.
  virtual const StepLimit& step_limit(const double* state) = 0;
  /// Throws InputError if a boundary would have an impossible value at one of these times.
  virtual void check_boundaries(std::initializer_list<double> /*times*/) {}
  Flows& flows() { return flows_; }
  /// Collective. The first impossible cell that has been met since the last call.
  std::optional<BadCell> take_fault() { return faults_.take_fault(); }

 protected:
  Scheme(const Model& model, const SweepShape& shape)
      : model_(model),
        grid_(model.swept_grid()),
        ring_(model, shape),
        faults_(grid_, model.fluid()),
        scratch_(std::max(Faces::kScratchRows, kMaxStateFields), 39) {}

  enum class Use {
    kEverything,
    kMechanics  ///< density and velocity alone, and no check of the state
  };

  /// Calls visit(tile, plane) for each plane from Tile::first_visit() on, with the ring centred on
  /// it.
  template <class Visit>
  void sweep(const double* state, double time, Use use, Visit&& visit) {
    ring_.begin_sweep(state, time);
    use_ = use;
    for (const Tile& tile : ring_.tiles()) {
      ring_.enter(tile);
      begin(tile);
      for (Index plane = tile.first_visit(); plane < tile.end(2); ++plane) {
        if (plane > tile.first_visit()) advance(plane);
        ring_.centre_on(plane);
        visit(tile, plane);
      }
    }
    faults_.end_pass();
  }

  /// Calls visit(batch, rows) for batches of the rank's own rows.
  template <class Visit>
  void sweep_own_rows(const double* state, Use use, Visit&& visit) {
    sweep(state, 0, use, [&](const Tile& tile, Index plane) {
      if (plane < tile.cells.start[2]) return;
      tile.for_each_batch(tile.cells.start[1], tile.end(1), [&](Index first_row, int count) {
        visit(ring_.batch(first_row, count), Rows{tile, plane, first_row, count});
      });
    });
  }
  /// Copies the own cells of a batch's values to an array over Grid::local.
  void copy_out(const Rows& rows, const double* values, double* array) const {
    const Tile& tile = rows.tile;
    const Box& box = model_.grid().local;
    const Index column = std::max(tile.cells.start[0], box.start[0]);
    values += column - tile.cells.start[0] + tile.ghosts[0];
    for (Index n = 0; n < rows.count; ++n) {
      const Index3 first = swept(Index3{column, rows.first + n, rows.plane}, grid_.dimension);
      if (!box.contains(first)) continue;
      std::copy_n(values + n * tile.pitch, tile.end(0) - column, array + box.offset(first));
    }
  }
  /// Has the watch look at each own cell of rows in which it has found something impossible.
  void inspect(const Rows& rows, const double* fields) {
    const Tile& tile = rows.tile;
    const Box points = {{tile.cells.start[0] - tile.ghosts[0], rows.first, rows.plane},
                        {tile.pitch, rows.count, 1}};
    points.for_each([&](const Index3& cell, Index i) {
      if (tile.cells.contains(cell)) faults_.inspect(fields + i, swept(cell, grid_.dimension));
    });
  }

  const Model& model_;
  const Grid& grid_;
  PlaneRing ring_;
  FaultWatch faults_;
  Flows flows_;
  FieldRows scratch_;  ///< for the terms, and then for their sources
  Use use_ = Use::kEverything;

 private:
  friend class RightHandSide;

  /// Fills the ring for the tile's first visit.
  virtual void begin(const Tile& tile) = 0;
  /// Fills in what the visit of `plane` needs beyond that of the plane before.
  virtual void advance(Index plane) = 0;

  virtual void begin_stage(double /*time*/, double /*duration*/) {}
  /// What a stage sweeps in place of the state.
  virtual const double* state_to_sweep(const double* state) { return state; }
  /// The fluxes through the batch's high faces; before the tile, only along the last axis.
  virtual void find_fluxes(const detail::Batch& batch, const Rows& rows,
                           const FluxRows& fluxes) = 0;
  virtual void add_sources(const detail::Batch& batch, detail::Sum& sources) = 0;
  /// A row for each of the state's fields, zero where that field must not change; or null.
  virtual const double* movable(const detail::Batch& /*batch*/, const Rows& /*rows*/) {
    return nullptr;
  }
};

}  // namespace binodal

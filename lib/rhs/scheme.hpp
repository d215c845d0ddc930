// A scheme is a way to get the primitives from the state, and the fluxes from its kind of terms.
#pragma once

#include <variant>

#include "rhs/flows.hpp"
#include "rhs/grid_pass.hpp"
#include "rhs/step_limit.hpp"

namespace binodal {

/// A state holds the StateFields over the box of Model::state_grid(), and other arrays are over
/// that of Model::grid(). Calls that take one are collective and in double precision, and report
/// its impossible cells to faults().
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
  /// It stays valid until the next call, and is null if any rank has a fault.
  virtual const StepLimit* step_limit(const double* state) = 0;

  /// The pass of a stage, in the precision of solver.precision.
  using StagePass = std::variant<GridPass<double>*, GridPass<float>*>;
  virtual StagePass stage_pass() = 0;
  /// What a stage reads in place of the state.
  virtual const double* state_for_stage(const double* state) { return state; }

  [[nodiscard]] const Model& model() const { return model_; }
  Flows& flows() { return flows_; }
  FaultDetector& faults() { return faults_; }

 protected:
  explicit Scheme(const Model& model)
      : model_(model),
        grid_(model.state_grid()),
        faults_(grid_, model.fluid(), model.state_fields()) {}

  /// Copies the own cells of a batch's values to an array over Grid::local.
  void copy_out(const Rows& rows, const double* values, double* array) const {
    const Tile& tile = rows.tile;
    const Box& box = model_.grid().local;
    const Index column = std::max(tile.cells.start[0], box.start[0]);
    values += column - tile.cells.start[0] + tile.ghosts[0];
    for (auto [n, end] = rows.own(); n < end; ++n) {
      const Index3 first =
          in_loop_order(Index3{column, rows.row_at(n), rows.plane_at(n)}, grid_.dimension);
      if (!box.contains(first)) continue;
      std::copy_n(values + Index{n} * tile.pitch, tile.end(0) - column, array + box.offset(first));
    }
  }

  const Model& model_;
  const Grid& grid_;
  FaultDetector faults_;
  Flows flows_;
};

}  // namespace binodal

// The right-hand side R(U, W): one sweep that calls every term for each batch of points.
#pragma once

#include "noise/stage_noise.hpp"
#include "rhs/assembly.hpp"
#include "rhs/cellwise.hpp"
#include "rhs/plane_ring.hpp"

namespace binodal {

/// A state is dimension + 2 arrays over Grid::local, one after the other. All calls are collective.
class RightHandSide {
 public:
  /// `normals` is null if the noise is off for good.
  RightHandSide(const Model& model, std::unique_ptr<Normals> normals);

  static double memory_needed(const Model& model, bool noisy);

  /// Sets the noise of the next three stages; `scale` is amplitude/√(ΔV Δt), or zero for none.
  void begin_step(std::int64_t step, double scale) { noise_.begin_step(step, scale); }
  /// With noise, the stages must come in order.
  void evaluate(const double* state, double time, int stage, const Update& update);

  enum class Stored { kAll, kConserved };
  /// The energy per unit volume that the terms store in each cell.
  void stored_energy(const double* state, Stored which, double* energy);

  /// ρ, v, T and P of each cell. A null array is skipped.
  void primitive_fields(const double* state, const FieldArrays<double>& fields) {
    cellwise_.primitive_fields(without_stored_energy(state), fields);
  }
  const StepLimit& step_limit(const double* state) {
    return cellwise_.step_limit(without_stored_energy(state));
  }
  /// The first impossible state that any of these has met since the last call.
  std::optional<BadCell> take_fault() { return primitives_.take_fault(); }

 private:
  /// The rows of a batch.
  struct Rows {
    const Tile& tile;
    Index plane;
    Index first;
    int count;
  };

  const double* without_stored_energy(const double* state);
  void plan_prefetches(detail::Batch& batch, const Rows& rows, const double* state,
                       const Update& update);
  void add_up_faces(const detail::Batch& batch, int axis, FaceStresses& stresses, double* flux);
  void compute_fluxes(const detail::Batch& batch, const Rows& rows);
  void update_cells(const detail::Batch& batch, const Rows& rows, const double* state,
                    const Update& update);
  [[nodiscard]] double* flux_at(int axis, const Tile& tile, Index plane, Index row) const;

  const Grid& grid_;
  const TermSet& terms_;
  Primitives primitives_;
  PlaneRing ring_;
  Cellwise cellwise_;
  StageNoise noise_;
  AlignedArray<double> local_state_;  ///< the state less the stored energy, if it holds any

  std::array<const double*, 48> ahead_ = {};

  FieldRows node_stresses_;
  std::array<FieldRows, 3> fluxes_;
  FieldRows face_stresses_;
  FieldRows scratch_;  ///< for the terms, and then for their sources
};

}  // namespace binodal

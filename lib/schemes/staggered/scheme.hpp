// The staggered scheme: density and energy lie in cells, and each momentum on the cell's high face.
//
// While the fluxes of plane p are found, the ring holds the state up to p + 3, the primitives up to
// p + 2, and the terms' own fields and normal stresses up to p + 1.
#pragma once

#include "rhs/fluid_rows.hpp"
#include "rhs/scheme.hpp"
#include "schemes/staggered/boundaries.hpp"

namespace binodal::staggered {

class StaggeredScheme final : public Scheme {
 public:
  explicit StaggeredScheme(const Model& model);

  static SweepShape shape(const Model& model);
  /// The bytes on this rank.
  static double memory_needed(const Model& model);

  void conserve(const FieldArrays<double>& fields, double* state, double* scratch) override;
  void primitive_fields(const double* state, const FieldArrays<double>& fields) override;
  void stored_energy(const double* state, double* energy) override;
  void internal_energy(const double* state, double* energy) override;
  const StepLimit& step_limit(const double* state) override;
  void check_boundaries(std::initializer_list<double> times) override;

 private:
  void begin_stage(double time, double duration) override;
  void begin(const Tile& tile) override;
  void advance(Index plane) override;
  void find_fluxes(const detail::Batch& batch, const Rows& visited,
                   const FluxRows& fluxes) override;
  void add_sources(const detail::Batch& batch, detail::Sum& sources) override;
  const double* movable(const detail::Batch& batch, const Rows& rows) override;

  void load(Index plane);
  void find_primitives(Index plane);
  void derive(Index plane);
  /// The terms' energy and their part of μ, in the first two scratch rows.
  detail::Sum stored_by_terms(const detail::Batch& batch);
  /// Also with the walls' energy; then the internal energy per mass, in the third.
  void find_energies(const detail::Batch& batch, const Rows& rows);
  void find_rates(const detail::Batch& batch, const double* own);

  const TermSet& terms_;
  FluidRows fluid_;
  std::unique_ptr<Boundaries> boundaries_;  ///< null on a grid without any
  double duration_ = 0;                     ///< of the stage
  FastestRates rates_;
  StateSlots slots_;
  FieldRows normal_stresses_;
  FieldRows shear_stresses_;
  FieldRows movable_;
  FieldRows own_;  ///< over a plane: 1 in the tile's own cells, otherwise 0
};

}  // namespace binodal::staggered

// The paper's scheme: the whole state lies in cells, and walls are ghost cells that mirror them.
#pragma once

#include "rhs/scheme.hpp"
#include "schemes/collocated/cellwise.hpp"
#include "schemes/collocated/wall_ghosts.hpp"

namespace binodal::collocated {

class CollocatedScheme final : public Scheme {
 public:
  explicit CollocatedScheme(const Model& model);

  static SweepShape shape(const Model& model);
  /// The bytes on this rank.
  static double memory_needed(const Model& model);

  void conserve(const FieldArrays<double>& fields, double* state, double* scratch) override;
  void primitive_fields(const double* state, const FieldArrays<double>& fields) override {
    cellwise_.primitive_fields(state_to_sweep(state), fields);
  }
  void stored_energy(const double* state, double* energy) override {
    find_stored_energy(state, Stored::kAll, energy);
  }
  const StepLimit& step_limit(const double* state) override {
    return cellwise_.step_limit(state_to_sweep(state));
  }

 private:
  enum class Stored { kAll, kConserved };

  void begin(const Tile& tile) override;
  void advance(Index plane) override;
  const double* state_to_sweep(const double* state) override;
  void find_fluxes(const detail::Batch& batch, const Rows& rows, const FluxRows& fluxes) override;
  void add_sources(const detail::Batch& batch, detail::Sum& sources) override;

  void load(Index plane);
  void derive(Index plane);
  void find_stored_energy(const double* state, Stored which, double* energy);

  const TermSet& terms_;
  FluidRows fluid_;
  WallGhosts wall_ghosts_;
  Cellwise cellwise_;
  AlignedArray<double> local_state_;  ///< the state less the stored energy, if it holds any
  FieldRows staged_;                  ///< the conserved fields of a batch, ghosts included
  FieldRows node_stresses_;
  FieldRows face_stresses_;
};

}  // namespace binodal::collocated

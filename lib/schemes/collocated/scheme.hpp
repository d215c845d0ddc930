// The paper's scheme, whose stages are in sweep.hpp.
#pragma once

#include "rhs/scheme.hpp"
#include "schemes/collocated/cellwise.hpp"
#include "schemes/collocated/sweep.hpp"

namespace binodal::collocated {

class CollocatedScheme final : public Scheme {
 public:
  explicit CollocatedScheme(const Model& model);

  /// Of its stages.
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
  const StepLimit* step_limit(const double* state) override {
    return cellwise_.step_limit(state_to_sweep(state));
  }
  StageSweep stage_sweep() override;
  const double* state_to_sweep(const double* state) override;

 private:
  enum class Stored { kAll, kConserved };

  void find_stored_energy(const double* state, Stored which, double* energy);

  const TermSet& terms_;
  CollocatedSweep<double> sweep_;
  std::optional<CollocatedSweep<float>> single_sweep_;
  Cellwise cellwise_;
  AlignedArray<double> local_state_;  ///< the state less the stored energy, if it holds any
};

}  // namespace binodal::collocated

// The paper's scheme, whose stages are in pass.hpp.
#pragma once

#include "rhs/scheme.hpp"
#include "schemes/collocated/cellwise.hpp"
#include "schemes/collocated/pass.hpp"

namespace binodal::collocated {

class CollocatedScheme final : public Scheme {
 public:
  explicit CollocatedScheme(const Model& model);

  /// Of its stages.
  static PassShape shape(const Model& model);
  /// The bytes on this rank.
  static double memory_needed(const Model& model);

  void conserve(const FieldArrays<double>& fields, double* state, double* scratch) override;
  void primitive_fields(const double* state, const FieldArrays<double>& fields) override {
    cellwise_.primitive_fields(state_for_stage(state), fields);
  }
  void stored_energy(const double* state, double* energy) override {
    find_stored_energy(state, Stored::kAll, energy);
  }
  const StepLimit* step_limit(const double* state) override {
    return cellwise_.step_limit(state_for_stage(state));
  }
  StagePass stage_pass() override;
  const double* state_for_stage(const double* state) override;

 private:
  enum class Stored { kAll, kConserved };

  void find_stored_energy(const double* state, Stored which, double* energy);

  const TermSet& terms_;
  CollocatedPass<double> pass_;
  std::optional<CollocatedPass<float>> single_pass_;
  Cellwise cellwise_;
  AlignedArray<double> local_state_;  ///< the state less the stored energy, if it holds any
};

}  // namespace binodal::collocated

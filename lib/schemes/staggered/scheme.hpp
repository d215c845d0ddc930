// The staggered scheme, whose stages are in sweep.hpp.
#pragma once

#include "rhs/fastest_rates.hpp"
#include "rhs/scheme.hpp"
#include "schemes/staggered/sweep.hpp"

namespace binodal::staggered {

class StaggeredScheme final : public Scheme {
 public:
  explicit StaggeredScheme(const Model& model);

  /// Of its stages.
  static SweepShape shape(const Model& model);
  /// The bytes on this rank.
  static double memory_needed(const Model& model);

  void conserve(const FieldArrays<double>& fields, double* state, double* scratch) override;
  void primitive_fields(const double* state, const FieldArrays<double>& fields) override;
  void stored_energy(const double* state, double* energy) override;
  void internal_energy(const double* state, double* energy) override;
  const StepLimit* step_limit(const double* state) override;
  StageSweep stage_sweep() override;

 private:
  void find_rates(const Batch<double>& batch, const double* own);

  StaggeredSweep<double> sweep_;
  std::optional<StaggeredSweep<float>> single_sweep_;
  FluidRows fluid_;
  FastestRates rates_;
};

}  // namespace binodal::staggered

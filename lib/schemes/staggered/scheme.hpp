// The staggered scheme, whose stages are in pass.hpp.
#pragma once

#include "rhs/fastest_rates.hpp"
#include "rhs/scheme.hpp"
#include "schemes/staggered/pass.hpp"

namespace binodal::staggered {

class StaggeredScheme final : public Scheme {
 public:
  explicit StaggeredScheme(const Model& model);

  /// Of its stages.
  static PassShape shape(const Model& model);
  /// The bytes on this rank.
  static double memory_needed(const Model& model);

  void conserve(const FieldArrays<double>& fields, double* state, double* scratch) override;
  void primitive_fields(const double* state, const FieldArrays<double>& fields) override;
  void stored_energy(const double* state, double* energy) override;
  void internal_energy(const double* state, double* energy) override;
  const StepLimit* step_limit(const double* state) override;
  StagePass stage_pass() override;

 private:
  void find_rates(const Batch<double>& batch, const double* own);

  StaggeredPass<double> pass_;
  std::optional<StaggeredPass<float>> single_pass_;
  FluidRows fluid_;
  FastestRates rates_;
  // Over one batch:
  RowPool<double> pool_{3 + 3};
  double* cell_velocity_ = pool_.take(3);  ///< the mean of a cell's faces, for each axis
  double* frequency_squared_ = pool_.take(1);
  double* wave_rate_ = pool_.take(1);
  double* damping_rate_ = pool_.take(1);
};

}  // namespace binodal::staggered

// The passes over a state that need no neighbours: its primitive fields and its step limit.
#pragma once

#include <binodal/batches.hpp>

#include "rhs/fastest_rates.hpp"
#include "rhs/faults.hpp"
#include "rhs/fluid_rows.hpp"

namespace binodal::collocated {

class Cellwise {
 public:
  /// Impossible states are reported to `faults`.
  Cellwise(const Model& model, FaultDetector& faults);

  void primitive_fields(const double* state, const FieldArrays<double>& fields);
  /// Collective. As Scheme::step_limit.
  const StepLimit* step_limit(const double* state);

 private:
  /// Calls visit(first_cell, cells) for runs of cells, with their primitives in `batch_`.
  template <class Visit>
  void for_each_run(const double* state, Visit visit);
  void find_rates();

  const Model& model_;
  FluidRows fluid_;
  FaultDetector& faults_;
  RowPool<double> pool_;
  double* fields_;
  double* speed_squared_;
  double* damping_rate_;
  Batch<double> batch_;
  FastestRates rates_;
};

}  // namespace binodal::collocated

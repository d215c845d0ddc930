// The passes over a state that need no neighbours: its primitive fields and its step limit.
#pragma once

#include <binodal/batches.hpp>
#include <vector>

#include "rhs/plane_ring.hpp"
#include "rhs/step_limit.hpp"

namespace binodal {

class Cellwise {
 public:
  /// Impossible states are reported to `primitives`.
  Cellwise(const Model& model, Primitives& primitives);

  void primitive_fields(const double* state, const FieldArrays<double>& fields);
  /// Collective. The cause stays valid until the next call.
  const StepLimit& step_limit(const double* state);

 private:
  /// Calls visit(first_cell, cells) for runs of cells, with their primitives in `batch_`.
  template <class Visit>
  void for_each_run(const double* state, Visit visit);
  void find_rates();

  const Model& model_;
  Primitives& primitives_;
  FieldRows fields_;
  FieldRows scratch_;
  detail::Batch batch_;

  /// The fastest damping of each term, and then the fastest wave; in 1/s.
  std::vector<Pack> fastest_;
  std::vector<double> rates_;
  std::vector<detail::LimitRecord> records_;
  StepLimit limit_ = {};
};

}  // namespace binodal

// From the fastest rates that the terms report to the largest stable step.
#pragma once

#include <binodal/batches.hpp>
#include <vector>

#include "rhs/model.hpp"
#include "rhs/step_limit.hpp"

namespace binodal {

/// In 1/s, lane by lane, over one pass.
class FastestRates {
 public:
  explicit FastestRates(const Model& model);

  void reset();
  /// A fresh record for the `term`th term, whose damping rates go to `row`.
  detail::LimitRecord& record(std::size_t term, double* row);
  void note_damping(std::size_t term, Pack rate) { fastest_[term] = max(fastest_[term], rate); }
  void note_wave(Pack frequency) { fastest_.back() = max(fastest_.back(), frequency); }
  /// The largest factor that any record gives the flow's speed.
  [[nodiscard]] double advection() const;

  /// Collective. It stays valid until the next call. `of_reservoirs` is one more damping rate.
  /// It is null if any rank `has_fault`, which the same reduction tells.
  const StepLimit* limit(bool has_fault, double of_reservoirs = 0);

 private:
  const Model& model_;
  std::vector<detail::LimitRecord> records_;
  std::vector<Pack> fastest_;  ///< the damping of each term, and then the waves
  std::vector<double> rates_;  ///< of each of those, and then whether there is a fault
  StepLimit limit_ = {};
};

}  // namespace binodal

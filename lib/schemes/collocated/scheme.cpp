#include "schemes/collocated/scheme.hpp"

#include "rhs/term_set.hpp"

namespace binodal::collocated {

CollocatedScheme::CollocatedScheme(const Model& model)
    : Scheme(model),
      terms_(model.terms()),
      sweep_(model, faults_),
      cellwise_(model, faults_),
      local_state_(terms_.state_holds_stored_energy() ? state_size(grid_) : 0) {
  if (model.is_mixed()) single_sweep_.emplace(model, faults_);
}

SweepShape CollocatedScheme::shape(const Model& model) {
  return model.is_mixed() ? CollocatedSweep<float>::shape(model)
                          : CollocatedSweep<double>::shape(model);
}

double CollocatedScheme::memory_needed(const Model& model) {
  const Index copy = model.terms().state_holds_stored_energy() ? state_size(model.grid()) : 0;
  constexpr double kCellwiseBytes = 2 << 20;
  return (model.is_mixed() ? 2 : 1) * kSweepBytes + kCellwiseBytes +
         static_cast<double>(copy * sizeof(double));
}

Scheme::StageSweep CollocatedScheme::stage_sweep() {
  if (single_sweep_) return &*single_sweep_;
  return &sweep_;
}

void CollocatedScheme::conserve(const FieldArrays<double>& fields, double* state, double* scratch) {
  const Index cells = grid_.local.count();
  double* energy = state + state_fields_of(grid_).energy() * cells;
  std::fill_n(energy, cells, 0.0);
  find_stored_energy(state, Stored::kConserved, scratch);
  for (Index i = 0; i < cells; ++i) {
    const double density = state[i];
    double specific = model_.fluid().eos->energy(density, fields.temperature[i]);
    for (int c = 0; c < grid_.dimension; ++c) {
      const double v = fields.velocity[c][i];
      state[StateFields::momentum(c) * cells + i] = density * v;
      specific += 0.5 * v * v;
    }
    energy[i] = density * specific + scratch[i];
  }
}

void CollocatedScheme::find_stored_energy(const double* state, Stored which, double* energy) {
  sweep_.over_own_rows(state, SweepUse::kMechanics,
                       [&](const Batch<double>& batch, const Rows& rows) {
                         Sum<double> sum = {sweep_.scratch(0), 1};
                         StoredEnergy collector(batch, sum);
                         for (const auto& entry : terms_) {
                           if (which == Stored::kAll || entry.stored_energy_is_conserved) {
                             entry.term->add_stored_energy(collector);
                           }
                         }
                         sum.clear_if_empty(batch.count);
                         copy_out(rows, sum.rows, energy);
                       });
}

// With stored energy the temperature depends on the neighbours' densities, so taking that energy
// out is a sweep of its own.
const double* CollocatedScheme::state_to_sweep(const double* state) {
  if (!terms_.state_holds_stored_energy()) return state;
  const Index cells = grid_.local.count();
  const Index before_energy = state_fields_of(grid_).energy() * cells;
  double* energy = local_state_.data() + before_energy;
  find_stored_energy(state, Stored::kConserved, energy);
  std::copy_n(state, before_energy, local_state_.data());
  for (Index i = 0; i < cells; ++i) energy[i] = state[before_energy + i] - energy[i];
  return local_state_.data();
}

}  // namespace binodal::collocated

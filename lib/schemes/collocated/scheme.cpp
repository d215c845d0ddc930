#include "schemes/collocated/scheme.hpp"

#include "rhs/term_set.hpp"

namespace binodal::collocated {

CollocatedScheme::CollocatedScheme(const Model& model)
    : Scheme(model),
      terms_(model.terms()),
      pass_(model, faults_),
      cellwise_(model, faults_),
      local_state_(terms_.state_holds_stored_energy() ? model.state_size() : 0) {
  if (model.is_mixed()) single_pass_.emplace(model, faults_);
}

PassShape CollocatedScheme::shape(const Model& model) {
  return model.is_mixed() ? CollocatedPass<float>::shape(model)
                          : CollocatedPass<double>::shape(model);
}

double CollocatedScheme::memory_needed(const Model& model) {
  const Index copy = model.terms().state_holds_stored_energy() ? model.state_size() : 0;
  constexpr double kCellwiseBytes = 2 << 20;
  return (model.is_mixed() ? 2 : 1) * kPassBytes + kCellwiseBytes +
         static_cast<double>(copy * sizeof(double));
}

Scheme::StagePass CollocatedScheme::stage_pass() {
  if (single_pass_) return &*single_pass_;
  return &pass_;
}

void CollocatedScheme::conserve(const FieldArrays<double>& fields, double* state, double* scratch) {
  const Index cells = grid_.local.count();
  double* energy = state + StateFields::energy(grid_.dimension) * cells;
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
  pass_.over_own_rows(state, PassUse::kMechanics,
                      [&](const Batch<double>& batch, const Rows& rows) {
                        Sum<double> sum = {pass_.stored_energy_row(), 1};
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
// out is a pass of its own.
const double* CollocatedScheme::state_for_stage(const double* state) {
  if (!terms_.state_holds_stored_energy()) return state;
  const Index cells = grid_.local.count();
  const Index before_energy = StateFields::energy(grid_.dimension) * cells;
  double* energy = local_state_.data() + before_energy;
  find_stored_energy(state, Stored::kConserved, energy);
  std::copy_n(state, before_energy, local_state_.data());
  for (Index i = 0; i < cells; ++i) energy[i] = state[before_energy + i] - energy[i];
  return local_state_.data();
}

}  // namespace binodal::collocated

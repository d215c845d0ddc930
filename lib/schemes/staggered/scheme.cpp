#include "schemes/staggered/scheme.hpp"

#include <cmath>

#include "base/timed.hpp"
#include "rhs/term_set.hpp"
#include "schemes/staggered/start.hpp"

namespace binodal::staggered {
namespace {

/// The largest of the values in fluid cells where `own` is not zero.
Pack largest(const Batch<double>& batch, const double* values, const double* own) {
  const double* kind = batch.walled ? row_of(batch.fields, detail::kCellKind) : own;
  Pack result = {};
  for (int i = 0; i < batch.count; i += kLanes) {
    result = load(own + i) * load(kind + i) > 0 ? max(result, load(values + i)) : result;
  }
  return result;
}

}  // namespace

StaggeredScheme::StaggeredScheme(const Model& model)
    : Scheme(model), pass_(model, faults_, flows_), fluid_(model.fluid()), rates_(model) {
  if (model.is_mixed()) single_pass_.emplace(model, faults_, flows_);
}

PassShape StaggeredScheme::shape(const Model& model) {
  return model.is_mixed() ? StaggeredPass<float>::shape(model)
                          : StaggeredPass<double>::shape(model);
}

double StaggeredScheme::memory_needed(const Model& model) {
  return (model.is_mixed() ? 2 : 1) * (kPassBytes + BoundaryMap::memory_needed(model));
}

Scheme::StagePass StaggeredScheme::stage_pass() {
  if (single_pass_) return &*single_pass_;
  return &pass_;
}

void StaggeredScheme::internal_energy(const double* state, double* energy) {
  pass_.over_own_rows(state, PassUse::kMechanics,
                      [&](const Batch<double>& batch, const Rows& rows) {
                        pass_.find_energies(batch, rows);
                        copy_out(rows, pass_.thermodynamics().internal_energy, energy);
                      });
}

void StaggeredScheme::conserve(const FieldArrays<double>& fields, double* state, double* scratch) {
  set_mass_and_momentum(model_, pass_.ring().halo(), fields, state);
  // With E = 0, the internal energy comes out as minus all the rest.
  internal_energy(state, scratch);
  const Grid& grid = model_.grid();
  double* energy = state + StateFields::energy(grid.dimension) * grid_.local.count();
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i)) return;
    const double internal = model_.fluid().eos->energy(fields.density[i], fields.temperature[i]);
    energy[grid_.local.offset(cell)] = fields.density[i] * (internal - scratch[i]);
  });
}

void StaggeredScheme::primitive_fields(const double* state, const FieldArrays<double>& fields) {
  pass_.over_own_rows(
      state, PassUse::kEverything, [&](const Batch<double>& batch, const Rows& rows) {
        const auto in_cells = [](auto cell) {
          return cell.vector([&](auto d) { return cell.mean(d, kVelocity); });
        };
        detail::evaluate_in_cells(batch, in_cells, cell_velocity_, true);
        for (int c = 0; c < grid_.dimension; ++c) {
          copy_out(rows, nth_row(cell_velocity_, c), fields.velocity[c]);
          copy_out(rows, row_of(batch.fields, kVelocity[c]), fields.face_velocity[c]);
        }
        copy_out(rows, row_of(batch.fields, kDensity), fields.density);
        copy_out(rows, row_of(batch.fields, kTemperature), fields.temperature);
        copy_out(rows, row_of(batch.fields, kPressure), fields.pressure);
      });
  const Grid& grid = model_.grid();
  for (Index i = 0; grid.solids && i < grid.local.count(); ++i) {
    if (!grid.is_solid(i)) continue;
    fields.density[i] = fields.temperature[i] = fields.pressure[i] = NAN;
    for (int c = 0; c < grid.dimension; ++c)
      fields.velocity[c][i] = fields.face_velocity[c][i] = NAN;
  }
}

void StaggeredScheme::stored_energy(const double* state, double* energy) {
  pass_.over_own_rows(state, PassUse::kMechanics,
                      [&](const Batch<double>& batch, const Rows& rows) {
                        pass_.find_stored_by_terms(batch);
                        copy_out(rows, pass_.thermodynamics().stored_energy, energy);
                      });
}

void StaggeredScheme::find_rates(const Batch<double>& batch, const double* own) {
  fluid_.find_response(batch.count, batch.fields);
  Sum<double> frequency_squared = {frequency_squared_, 1};
  std::size_t n = 0;
  for (const auto& entry : model_.terms()) {
    detail::LimitRecord& record = rates_.record(n, damping_rate_);
    StepLimits limits(batch, frequency_squared, record);
    entry.staggered->limit_step(limits);
    if (!record.damping.empty) rates_.note_damping(n, largest(batch, damping_rate_, own));
    ++n;
  }
  frequency_squared.clear_if_empty(batch.count);
  // ω + Σ|v_d|/Δx_d
  const auto wave = [squares = frequency_squared.rows, advection = rates_.advection()](auto cell) {
    return sqrt(cell.from(squares)) + advection * cell.sum([&](auto d) {
      return cell.inverse_spacing(d) *
             max(abs(cell.low(d)(kVelocity)), abs(cell.high(d)(kVelocity)));
    });
  };
  detail::evaluate_in_cells(batch, wave, wave_rate_, true);
  rates_.note_wave(largest(batch, wave_rate_, own));
}

const StepLimit* StaggeredScheme::step_limit(const double* state) {
  rates_.reset();
  pass_.over_own_rows(state, PassUse::kEverything,
                      [&](const Batch<double>& batch, const Rows& rows) {
                        const Timed timed(Work::kStepLimit);
                        find_rates(batch, pass_.own(rows));
                      });
  const Boundaries<double>* boundaries = pass_.boundaries();
  return rates_.limit(faults_.has_own_fault(),
                      boundaries != nullptr ? boundaries->damping_rate() : 0);
}

}  // namespace binodal::staggered

#include "schemes/staggered/scheme.hpp"

#include <cmath>

#include "base/timed.hpp"
#include "rhs/term_set.hpp"
#include "schemes/staggered/primitives.hpp"
#include "schemes/staggered/start.hpp"
#include "schemes/staggered/stresses.hpp"

namespace binodal::staggered {
namespace {

/// Calls visit(first_row, rows) for the tile's rows, and in 3D `border` more on each side.
template <class Visit>
void for_each_batch(const Tile& tile, Index border, Visit&& visit) {
  const Index rows = std::min(border, tile.ghosts[1]);
  tile.for_each_batch(tile.cells.start[1] - rows, tile.end(1) + rows, visit);
}

/// The largest of the values in fluid cells where `own` is not zero.
Pack largest(const detail::Batch& batch, const double* values, const double* own) {
  const double* kind = batch.walled ? row_of(batch.fields, detail::kCellKind) : own;
  Pack result = {};
  for (int i = 0; i < batch.count; i += kLanes) {
    result = load(own + i) * load(kind + i) > 0 ? max(result, load(values + i)) : result;
  }
  return result;
}

}  // namespace

StaggeredScheme::StaggeredScheme(const Model& model)
    : Scheme(model, shape(model)),
      terms_(model.terms()),
      fluid_(model.fluid()),
      boundaries_(grid_.is_bounded() ? std::make_unique<Boundaries>(model, ring_) : nullptr),
      rates_(model),
      slots_(slots_of_state(grid_.dimension)),
      normal_stresses_(3, 44),
      shear_stresses_(3, 47),
      movable_(kMaxStateFields, 50),
      own_(1, 55) {}

SweepShape StaggeredScheme::shape(const Model& model) {
  return {.width = model.stencil_width(), .ring = 5, .lead = 1, .bytes_a_point = 400};
}

double StaggeredScheme::memory_needed(const Model& model) {
  return 80.0 * detail::kFieldStride * sizeof(double) + BoundaryMap::memory_needed(model);
}

void StaggeredScheme::check_boundaries(std::initializer_list<double> times) {
  if (boundaries_) boundaries_->wall_values().check(times);
}

void StaggeredScheme::begin_stage(double time, double duration) {
  duration_ = duration;
  if (boundaries_) boundaries_->wall_values().set_time(time);
}

void StaggeredScheme::begin(const Tile& tile) {
  const Timed timed(Work::kPrimitives);
  std::fill_n(own_[0], tile.plane_size(), 0.0);
  for (Index row = tile.cells.start[1]; row < tile.end(1); ++row) {
    std::fill_n(own_[0] + tile.row_offset(row) + tile.ghosts[0], tile.cells.size[0], 1.0);
  }
  const Index first = tile.cells.start[2];
  if (grid_.dimension == 1) {
    load(first);
    find_primitives(first);
    return derive(first);
  }
  load(first - 3);
  for (Index plane = first - 3; plane <= first; ++plane) {
    load(plane + 1);
    find_primitives(plane);
  }
  derive(first - 1);
}

void StaggeredScheme::advance(Index plane) {
  const Timed timed(Work::kPrimitives);
  load(plane + 3);
  find_primitives(plane + 2);
  derive(plane + 1);
}

void StaggeredScheme::load(Index plane) {
  const Tile& tile = ring_.tile();
  double* fields = ring_.planes()(plane);
  ring_.gather(plane, tile.cells.start[1] - tile.ghosts[1],
               static_cast<int>(tile.plane_size() / tile.pitch), slots_, fields);
  if (boundaries_) boundaries_->mark(plane);
}

// Of the outermost low row and plane, only the high faces are needed.
void StaggeredScheme::find_primitives(Index plane) {
  const Tile& tile = ring_.tile();
  ring_.centre_on(plane);
  if (boundaries_) boundaries_->feed(plane);
  if (tile.ghosts[1] > 0) find_velocities(ring_.batch(tile.cells.start[1] - tile.ghosts[1], 1));
  for_each_batch(tile, 2, [&](Index first_row, int count) {
    const detail::Batch& batch = ring_.batch(first_row, count);
    find_velocities(batch);
    if (use_ == Use::kMechanics || plane < tile.first_visit()) return;

    const Rows rows = {tile, plane, first_row, count};
    find_energies(batch, rows);
    find_thermodynamics(model_.fluid(), batch, scratch_[2], scratch_[1]);
    fluid_.find_transport(batch.count, batch.fields);
    if (plane < tile.cells.start[2] || plane >= tile.end(2)) return;
    if (!faults_.all_possible(batch.count, batch.fields, own_[0] + tile.row_offset(first_row))) {
      inspect(rows, batch.fields);
    }
  });
}

detail::Sum StaggeredScheme::stored_by_terms(const detail::Batch& batch) {
  detail::Sum stored = {scratch_[0], 2};
  StoredEnergy collector(batch, stored);
  for (const auto& entry : terms_) entry.staggered->add_stored_energy(collector);
  stored.clear_if_empty(batch.count);
  return stored;
}

void StaggeredScheme::find_energies(const detail::Batch& batch, const Rows& rows) {
  detail::Sum stored = stored_by_terms(batch);
  if (boundaries_) boundaries_->add_wall_energy(rows, batch, stored);
  find_internal_energy(batch, stored.rows, scratch_[2]);
  if (boundaries_) boundaries_->hold_energy(rows, scratch_[2]);
}

void StaggeredScheme::derive(Index plane) {
  if (boundaries_) boundaries_->continue_flow(plane);
  if (use_ == Use::kMechanics || terms_.field_count() == detail::kBuiltInFields) return;
  ring_.centre_on(plane);
  for_each_batch(ring_.tile(), 1, [&](Index first_row, int rows) {
    Cells cells(ring_.batch(first_row, rows));
    for (const auto& entry : terms_) entry.staggered->derive_fields(cells);
  });
}

// Stresses that no term sets stay zero.
void StaggeredScheme::find_fluxes(const detail::Batch& /*batch*/, const Rows& visited,
                                  const FluxRows& fluxes) {
  const Tile& tile = visited.tile;
  const int dimension = grid_.dimension;
  const Index here = tile.alternating(visited.plane) + tile.row_offset(visited.first);
  const Index other_plane = tile.alternating(visited.plane + 1) - tile.alternating(visited.plane);

  const Rows next = {tile, visited.plane + (dimension > 1 ? 1 : 0), visited.first, visited.count};
  detail::Sum normal = {
      normal_stresses_[0] + tile.alternating(next.plane) + tile.row_offset(next.first), dimension};
  ring_.centre_on(next.plane);
  const detail::Batch& ahead = ring_.batch(next.first, next.count);
  NormalStresses cells(ahead, normal);
  for (const auto& entry : terms_) entry.staggered->add_normal_stresses(cells);
  if (boundaries_) boundaries_->resist_flow(next, ahead, normal);
  ring_.centre_on(visited.plane);
  if (visited.plane < tile.first_face(2)) return;

  const Rows rows = visited.clipped();
  const detail::Batch& batch = ring_.batch(rows.first, rows.count);
  detail::Sum shear = {shear_stresses_[0] + here, dimension * (dimension - 1) / 2};
  ShearStresses edges(batch, shear);
  for (const auto& entry : terms_) {
    if (dimension > 1) entry.staggered->add_shear_stresses(edges);
  }

  for (int axis = rows.first_axis(dimension); axis < dimension; ++axis) {
    detail::Sum flux = {fluxes.at(axis, tile, rows.plane, rows.first),
                        state_fields_of(grid_).count()};
    Faces faces(batch, axis, flux);
    for (const auto& entry : terms_) entry.staggered->add_fluxes(faces);
    flux.clear_if_empty(batch.count);
    if (boundaries_) boundaries_->pass_heat(rows, axis, flux.rows, duration_, flows_);
    if (!normal.empty || !shear.empty) {
      subtract_stress(batch, axis, {normal_stresses_[0] + here, shear.rows, other_plane},
                      flux.rows);
    }
    if (boundaries_) boundaries_->tally(rows, axis, flux.rows, duration_, flows_);
  }
}

void StaggeredScheme::add_sources(const detail::Batch& batch, detail::Sum& sources) {
  Sources collector(batch, sources);
  for (const auto& entry : terms_) entry.staggered->add_sources(collector);
}

const double* StaggeredScheme::movable(const detail::Batch& batch, const Rows& rows) {
  if (!boundaries_) return nullptr;
  const auto kernel = [](auto cell) {
    const Pack fluid = cell.is_fluid() ? broadcast(1.0) : Pack{};
    return Conserved{fluid, cell.vector([&](auto d) { return cell.high(d).is_open(); }), fluid};
  };
  detail::evaluate_in_cells(batch, kernel, movable_[0], true);
  boundaries_->hold_fed(rows, movable_[0]);
  return movable_[0];
}

void StaggeredScheme::internal_energy(const double* state, double* energy) {
  sweep_own_rows(state, Use::kMechanics, [&](const detail::Batch& batch, const Rows& rows) {
    find_energies(batch, rows);
    copy_out(rows, scratch_[2], energy);
  });
}

void StaggeredScheme::conserve(const FieldArrays<double>& fields, double* state, double* scratch) {
  set_mass_and_momentum(model_, ring_, fields, state);
  // With E = 0, the internal energy comes out as minus all the rest.
  internal_energy(state, scratch);
  const Grid& grid = model_.grid();
  double* energy = state + state_fields_of(grid).energy() * grid_.local.count();
  grid.local.for_each([&](const Index3& cell, Index i) {
    if (grid.is_solid(i)) return;
    const double internal = model_.fluid().eos->energy(fields.density[i], fields.temperature[i]);
    energy[grid_.local.offset(cell)] = fields.density[i] * (internal - scratch[i]);
  });
}

void StaggeredScheme::primitive_fields(const double* state, const FieldArrays<double>& fields) {
  sweep_own_rows(state, Use::kEverything, [&](const detail::Batch& batch, const Rows& rows) {
    const auto in_cells = [](auto cell) {
      return cell.vector([&](auto d) { return cell.mean(d, kVelocity); });
    };
    detail::evaluate_in_cells(batch, in_cells, scratch_[0], true);
    for (int c = 0; c < grid_.dimension; ++c) {
      copy_out(rows, scratch_[c], fields.velocity[c]);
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
  sweep_own_rows(state, Use::kMechanics, [&](const detail::Batch& batch, const Rows& rows) {
    copy_out(rows, stored_by_terms(batch).rows, energy);
  });
}

void StaggeredScheme::find_rates(const detail::Batch& batch, const double* own) {
  fluid_.find_response(batch.count, batch.fields);
  detail::Sum frequency_squared = {scratch_[0], 1};
  std::size_t n = 0;
  for (const auto& entry : terms_) {
    detail::LimitRecord& record = rates_.record(n, scratch_[1]);
    StepLimits limits(batch, frequency_squared, record);
    entry.staggered->limit_step(limits);
    if (!record.damping.empty) rates_.note_damping(n, largest(batch, scratch_[1], own));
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
  detail::evaluate_in_cells(batch, wave, scratch_[1], true);
  rates_.note_wave(largest(batch, scratch_[1], own));
}

const StepLimit& StaggeredScheme::step_limit(const double* state) {
  rates_.reset();
  sweep_own_rows(state, Use::kEverything, [&](const detail::Batch& batch, const Rows& rows) {
    const Timed timed(Work::kStepLimit);
    find_rates(batch, own_[0] + rows.tile.row_offset(rows.first));
  });
  return rates_.limit(boundaries_ ? boundaries_->damping_rate() : 0);
}

}  // namespace binodal::staggered

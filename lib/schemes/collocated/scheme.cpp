#include "schemes/collocated/scheme.hpp"

#include "base/timed.hpp"
#include "rhs/term_set.hpp"
#include "schemes/collocated/primitives.hpp"
#include "schemes/collocated/stresses.hpp"

namespace binodal::collocated {

CollocatedScheme::CollocatedScheme(const Model& model)
    : Scheme(model, shape(model)),
      terms_(model.terms()),
      fluid_(model.fluid()),
      wall_ghosts_(model),
      cellwise_(model, faults_),
      local_state_(terms_.state_holds_stored_energy() ? state_size(grid_) : 0),
      staged_(kMaxStateFields, 37),
      node_stresses_(grid_.dimension * grid_.dimension, 12),
      face_stresses_(grid_.dimension, 36) {}

SweepShape CollocatedScheme::shape(const Model& model) {
  const int width = model.stencil_width();
  return {.width = width, .ring = 2 * width, .lead = 0, .bytes_a_point = 480};
}

double CollocatedScheme::memory_needed(const Model& model) {
  const Index copy = model.terms().state_holds_stored_energy() ? state_size(model.grid()) : 0;
  return static_cast<double>((80 * detail::kFieldStride + copy) * sizeof(double));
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

void CollocatedScheme::begin(const Tile& tile) {
  const Timed timed(Work::kPrimitives);
  const Index first = tile.cells.start[2];
  const Index ghosts = tile.ghosts[2];
  for (Index plane = first - ghosts; plane < first + std::max<Index>(ghosts, 1); ++plane)
    load(plane);
  wall_ghosts_.fix_planes_below(ring_.planes());
  derive(first);
  if (ghosts > 0) derive(first - 1);
}

void CollocatedScheme::advance(Index plane) {
  const Timed timed(Work::kPrimitives);
  load(plane + ring_.tile().ghosts[2]);
  derive(plane + 1);
}

void CollocatedScheme::load(Index plane) {
  const Tile& tile = ring_.tile();
  double* first = ring_.planes()(plane);
  const auto load_batch = [&](Index first_row, int rows) {
    ring_.gather(plane, first_row, rows, {0, 1, 2, 3, 4}, staged_[0]);
    double* fields = first + tile.row_offset(first_row);
    const int count = rows * tile.pitch;
    find_primitives(fluid_, grid_.dimension, count, staged_[0], detail::kFieldStride, fields);
    if (use_ == Use::kEverything && !faults_.all_possible(count, fields)) {
      inspect({tile, plane, first_row, rows}, fields);
    }
  };
  tile.for_each_batch(tile.cells.start[1] - tile.ghosts[1], tile.end(1) + tile.ghosts[1],
                      load_batch);
  wall_ghosts_.fix_plane(ring_.planes(), plane);
}

void CollocatedScheme::derive(Index plane) {
  if (use_ == Use::kMechanics || terms_.field_count() == TermSet::kFirstOwnField) return;
  if (wall_ghosts_.mirror_own_fields_into(ring_.planes(), plane)) return;
  ring_.centre_on(plane);
  const Tile& tile = ring_.tile();
  const Index border = tile.cells.start[1] - tile.first_face(1);
  tile.for_each_batch(tile.first_face(1), tile.end(1) + border, [&](Index first_row, int rows) {
    Cells cells(ring_.batch(first_row, rows));
    for (const auto& entry : terms_) entry.term->derive_fields(cells);
  });
  wall_ghosts_.mirror_own_fields_within(ring_.planes(), plane);
}

void CollocatedScheme::find_fluxes(const detail::Batch& batch, const Rows& rows,
                                   const FluxRows& fluxes) {
  const Tile& tile = rows.tile;
  const int dimension = grid_.dimension;
  const Index this_plane = tile.alternating(rows.plane);
  detail::Sum nodes = {node_stresses_[0] + this_plane + tile.row_offset(rows.first),
                       dimension * dimension};
  NodeStresses collector(batch, nodes);
  for (const auto& entry : terms_) entry.term->add_node_stresses(collector);

  for (int axis = rows.first_axis(dimension); axis < dimension; ++axis) {
    detail::Sum flux = {fluxes.at(axis, tile, rows.plane, rows.first),
                        state_fields_of(grid_).count()};
    detail::Sum own = {face_stresses_[0], dimension};
    Faces faces(batch, axis, flux, own, scratch_[0]);
    for (const auto& entry : terms_) entry.term->add_fluxes(faces);

    flux.clear_if_empty(batch.count);
    if (own.empty && nodes.empty) continue;
    own.clear_if_empty(batch.count);
    subtract_stress(batch, axis,
                    {.own = own.rows,
                     .nodes = nodes.empty ? nullptr : nodes.rows,
                     .plane_before = tile.alternating(rows.plane - 1) - this_plane,
                     .slip = {grid_.walls[axis][kLow].slip, grid_.walls[axis][kHigh].slip}},
                    flux.rows);
  }
}

void CollocatedScheme::add_sources(const detail::Batch& batch, detail::Sum& sources) {
  Sources collector(batch, sources);
  for (const auto& entry : terms_) entry.term->add_sources(collector);
}

void CollocatedScheme::find_stored_energy(const double* state, Stored which, double* energy) {
  sweep_own_rows(state, Use::kMechanics, [&](const detail::Batch& batch, const Rows& rows) {
    detail::Sum sum = {scratch_[0], 1};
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

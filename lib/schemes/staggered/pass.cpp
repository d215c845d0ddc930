#include "schemes/staggered/pass.hpp"

#include <bit>

#include "base/timed.hpp"
#include "rhs/term_set.hpp"

namespace binodal::staggered {
namespace {

/// Calls visit(rows) for the tile's rows, and in 3D `border` more on each side.
template <class Visit>
void for_each_batch(const Tile& tile, Planes planes, Index border, Visit&& visit) {
  const Index rows = std::min(border, tile.ghosts[1]);
  tile.for_each_batch(planes, tile.cells.start[1] - rows, tile.end(1) + rows, visit);
}

constexpr int kStressRows = 3;

int rows_needed(const Model& model) {
  return ThermodynamicRows<double>::kCount + 2 * kStressRows + model.state_fields().count() + 1;
}

}  // namespace

template <class Real>
StaggeredPass<Real>::StaggeredPass(const Model& model, FaultDetector& faults, Flows& flows)
    : GridPass<Real>(model, shape(model), rows_needed(model), faults),
      terms_(model.terms().as<TermOf<Real>>()),
      terms_have_fields_(model.terms().field_count() > detail::kBuiltInFields),
      fluid_(model.fluid()),
      flows_(flows),
      boundaries_(grid_.is_bounded() ? std::make_unique<Boundaries<Real>>(model, ring_) : nullptr),
      thermodynamics_(pool_),
      normal_stresses_(pool_.take(kStressRows)),
      shear_stresses_(pool_.take(kStressRows)),
      update_mask_(pool_.take(state_fields_.count())),
      own_(pool_.take(1)) {}

template <class Real>
PassShape StaggeredPass<Real>::shape(const Model& model) {
  return {.width = model.stencil_width(),
          .ring = 5,
          .lead = 1,
          .values_a_point = 40,
          .lanes = kLanesOf<Real>};
}

template <class Real>
void StaggeredPass<Real>::begin_stage(double time, double duration) {
  duration_ = duration;
  if (boundaries_) boundaries_->set_time(time);
}

template <class Real>
void StaggeredPass<Real>::mark_own_cells(const Tile& tile) {
  if (std::exchange(marked_, &tile) == &tile) return;
  std::fill_n(own_, tile.pattern_rows() * tile.pitch, Real{0});
  const Index rows = tile.planes_are_rows() ? tile.pattern_rows() : tile.cells.size[1];
  for (Index n = tile.ghosts[1]; n < tile.ghosts[1] + rows; ++n) {
    std::fill_n(own_ + n * tile.pitch + tile.ghosts[0], tile.cells.size[0], Real{1});
  }
}

template <class Real>
void StaggeredPass<Real>::begin(const Tile& tile) {
  const Timed timed(Work::kPrimitives);
  mark_own_cells(tile);
  if (boundaries_) boundaries_->begin_tile();
  const Index first = tile.cells.start[2];
  if (grid_.dimension == 1) {
    load({first});
    find_primitives({first});
    return derive({first});
  }
  load({first - 3});
  for (Index plane = first - 3; plane <= first; ++plane) {
    load({plane + 1});
    find_primitives({plane});
  }
  derive({first - 1});
}

template <class Real>
void StaggeredPass<Real>::advance(Planes planes) {
  const Timed timed(Work::kPrimitives);
  load(planes + 3);
  find_primitives(planes + 2);
  derive(planes + 1);
}

template <class Real>
void StaggeredPass<Real>::load(Planes planes) {
  const Tile& tile = ring_.tile();
  const auto count = static_cast<int>(tile.plane_rows() * planes.count);
  ring_.gather({tile, planes.first, tile.first_row(), count});
  for (Index plane = planes.first; boundaries_ && plane < planes.end(); ++plane)
    boundaries_->mark(plane);
}

// Of the outermost low row and plane, only the high faces are needed.
template <class Real>
void StaggeredPass<Real>::find_primitives(Planes planes) {
  const Tile& tile = ring_.tile();
  for (Index plane = planes.first; boundaries_ && plane < planes.end(); ++plane)
    boundaries_->prescribe_flow(plane);
  if (tile.ghosts[1] > 0 && tile.row_unit == 1) {
    find_velocities(ring_.batch({tile, planes.first, tile.first_row(), 1}));
  }
  for_each_batch(tile, planes, 2, [&](const Rows& rows) {
    const Batch<Real>& batch = ring_.batch(rows);
    find_velocities(batch);
    if (use_ == PassUse::kMechanics || planes.first < tile.first_visit()) return;

    find_energies(batch, rows);
    find_thermodynamics(this->model_.fluid(), batch, thermodynamics_);
    fluid_.find_transport(batch.count, batch.fields);
    this->check(rows, batch.fields, own(rows));
  });
}

template <class Real>
void StaggeredPass<Real>::find_stored_by_terms(const Batch<Real>& batch) {
  Sum<Real> stored = thermodynamics_.stored();
  StoredEnergyOf<Real> collector(batch, stored);
  for (const auto* term : terms_) term->add_stored_energy(collector);
  stored.clear_if_empty(batch.count);
}

template <class Real>
void StaggeredPass<Real>::find_energies(const Batch<Real>& batch, const Rows& rows) {
  find_stored_by_terms(batch);
  if (boundaries_) boundaries_->add_wall_energy(rows, batch, thermodynamics_);
  find_internal_energy(batch, thermodynamics_);
  if (boundaries_) boundaries_->set_reservoir_energy(rows, thermodynamics_.internal_energy);
}

template <class Real>
void StaggeredPass<Real>::derive(Planes planes) {
  for (Index plane = planes.first; boundaries_ && plane < planes.end(); ++plane)
    boundaries_->continue_flow(plane);
  if (use_ == PassUse::kMechanics || !terms_have_fields_) return;
  for_each_batch(ring_.tile(), planes, 1, [&](const Rows& rows) {
    CellsOf<Real> cells(ring_.batch(rows));
    for (const auto* term : terms_) term->derive_fields(cells);
  });
}

template <class Real>
bool StaggeredPass<Real>::find_normal_stresses(const Rows& rows, Real* stresses) {
  const Batch<Real>& batch = ring_.batch(rows);
  Sum<Real> normal = {stresses, grid_.dimension};
  NormalStressesOf<Real> cells(batch, normal);
  for (const auto* term : terms_) term->add_normal_stresses(cells);
  if (boundaries_) boundaries_->resist_flow(rows, batch, normal);
  return !normal.empty;
}

template <class Real>
bool StaggeredPass<Real>::find_shear_stresses(const Batch<Real>& batch, Real* stresses) {
  if (grid_.dimension == 1) return false;
  Sum<Real> shear = {stresses, grid_.dimension * (grid_.dimension - 1) / 2};
  ShearStressesOf<Real> edges(batch, shear);
  for (const auto* term : terms_) term->add_shear_stresses(edges);
  return !shear.empty;
}

template <class Real>
void StaggeredPass<Real>::find_fluxes_of_terms(const Batch<Real>& batch) {
  FaceSums<Real> flux = {fluxes_.high(), state_fields_.first_added()};
  for (int field = flux.components; field < state_fields_.count(); ++field) {
    for (int axis = 0; state_fields_[field].declaration.conserved && axis < grid_.dimension;
         ++axis) {
      std::fill_n(nth_row(flux.rows[axis], field), batch.count, Real{0});
    }
  }
  FacesOf<Real> faces(batch, flux);
  for (const auto* term : terms_) term->add_fluxes(faces);
  flux.clear_if_empty(batch);
}

// The flux is the terms' own, less the stress and its work. A face needs the normal stresses on
// both sides, so those are found a plane ahead. Stresses that no term sets stay zero.
template <class Real>
void StaggeredPass<Real>::find_fluxes(const Rows& visited) {
  const Tile& tile = visited.tile;
  const int dimension = grid_.dimension;
  const Rows ahead = {tile, visited.plane + (dimension > 1 ? 1 : 0), visited.first, visited.count};
  const Index this_plane = tile.kept(visited.plane);
  const Index here = this_plane + tile.row_offset(visited.first);
  const Index next_plane = tile.kept(ahead.plane) - this_plane;

  const bool has_normal_stress = find_normal_stresses(ahead, normal_stresses_ + here + next_plane);
  if (visited.plane < tile.first_face(2)) return;

  const Rows rows = visited.clipped();
  const Batch<Real>& batch = ring_.batch(rows);
  const bool has_shear_stress = find_shear_stresses(batch, shear_stresses_ + here);
  find_fluxes_of_terms(batch);
  const std::array<Real*, 3>& flux = fluxes_.high();
  for (int axis = 0; boundaries_ && axis < dimension; ++axis)
    boundaries_->pass_heat(rows, axis, flux[axis], duration_, flows_);
  if (has_normal_stress || has_shear_stress) {
    const StressRows<Real> stresses = {normal_stresses_ + here, shear_stresses_ + here, next_plane,
                                       tile.kept(rows.plane - 1) - this_plane};
    subtract_stress(batch, stresses, flux);
  }
  for (int axis = 0; boundaries_ && axis < dimension; ++axis)
    boundaries_->tally(rows, axis, flux[axis], duration_, flows_);
}

template <class Real>
void StaggeredPass<Real>::add_sources(const Batch<Real>& batch, Sum<Real>& sources) {
  SourcesOf<Real> collector(batch, sources);
  for (const auto* term : terms_) term->add_sources(collector);
}

// A conserved field changes where the density or the momentum does. Any other also does on the
// faces and edges in walls.
template <class Real>
void StaggeredPass<Real>::mask_added_fields(const Batch<Real>& batch) {
  const auto touches_fluid = [](auto location) {
    const auto is_fluid = [](auto cell) { return select(cell.is_fluid(), 1, 0); };
    return select(location.mean(is_fluid) > 0, 1, 0);
  };
  const auto on_faces = [=](auto cell) {
    return cell.vector([&](auto d) { return touches_fluid(cell.high(d)); });
  };
  const auto on_edges = [=](auto cell) { return detail::on_high_edges(cell, touches_fluid); };
  for (int field = state_fields_.first_added(); field < state_fields_.count(); ++field) {
    const unsigned between = state_fields_[field].between;
    Real* mask = nth_row(update_mask_, field);
    if (!state_fields_[field].lives_on_walls()) {
      const int alike =
          between == 0 ? StateFields::kDensity : StateFields::momentum(std::countr_zero(between));
      std::copy_n(nth_row(update_mask_, alike), batch.count, mask);
    } else if (between == 0b001) {  // a field's first component, with which the others come
      detail::evaluate_in_cells(batch, on_faces, mask, true);
    } else if (between == 0b011) {
      detail::evaluate_in_cells(batch, on_edges, mask, true);
    }
  }
}

template <class Real>
const Real* StaggeredPass<Real>::update_mask(const Batch<Real>& batch, const Rows& rows) {
  if (!boundaries_) return nullptr;
  const auto kernel = [](auto cell) {
    const auto fluid = select(cell.is_fluid(), 1, 0);
    return Conserved{fluid, cell.vector([&](auto d) { return cell.high(d).is_open(); }), fluid};
  };
  detail::evaluate_in_cells(batch, kernel, update_mask_, true);
  mask_added_fields(batch);
  boundaries_->freeze_prescribed(rows, update_mask_);
  return update_mask_;
}

template class StaggeredPass<double>;
template class StaggeredPass<float>;

}  // namespace binodal::staggered

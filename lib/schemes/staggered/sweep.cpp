#include "schemes/staggered/sweep.hpp"

#include "base/timed.hpp"
#include "rhs/term_set.hpp"
#include "schemes/staggered/primitives.hpp"
#include "schemes/staggered/stresses.hpp"

namespace binodal::staggered {
namespace {

/// Calls visit(rows) for the tile's rows, and in 3D `border` more on each side.
template <class Visit>
void for_each_batch(const Tile& tile, Planes planes, Index border, Visit&& visit) {
  const Index rows = std::min(border, tile.ghosts[1]);
  tile.for_each_batch(planes, tile.cells.start[1] - rows, tile.end(1) + rows, visit);
}

}  // namespace

template <class Real>
StaggeredSweep<Real>::StaggeredSweep(const Model& model, FaultWatch& faults, Flows& flows)
    : Sweep<Real>(model, shape(model), 3 + 3 + kMaxStateFields + 1, faults),
      terms_(model.terms().as<TermOf<Real>>()),
      terms_have_fields_(model.terms().field_count() > detail::kBuiltInFields),
      fluid_(model.fluid()),
      flows_(flows),
      boundaries_(grid_.is_bounded() ? std::make_unique<Boundaries<Real>>(model, ring_) : nullptr),
      normal_stresses_(pool_.take(3)),
      shear_stresses_(pool_.take(3)),
      movable_(pool_.take(kMaxStateFields)),
      own_(pool_.take(1)) {}

template <class Real>
SweepShape StaggeredSweep<Real>::shape(const Model& model) {
  return {.width = model.stencil_width(),
          .ring = 5,
          .lead = 1,
          .values_a_point = 40,
          .lanes = kLanesOf<Real>};
}

template <class Real>
void StaggeredSweep<Real>::begin_stage(double time, double duration) {
  duration_ = duration;
  if (boundaries_) boundaries_->set_time(time);
}

template <class Real>
void StaggeredSweep<Real>::mark_own_cells(const Tile& tile) {
  if (std::exchange(marked_, &tile) == &tile) return;
  std::fill_n(own_, tile.pattern_rows() * tile.pitch, Real{0});
  const Index rows = tile.planes_are_rows() ? tile.pattern_rows() : tile.cells.size[1];
  for (Index n = tile.ghosts[1]; n < tile.ghosts[1] + rows; ++n) {
    std::fill_n(own_ + n * tile.pitch + tile.ghosts[0], tile.cells.size[0], Real{1});
  }
}

template <class Real>
void StaggeredSweep<Real>::begin(const Tile& tile) {
  const Timed timed(Work::kPrimitives);
  mark_own_cells(tile);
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
void StaggeredSweep<Real>::advance(Planes planes) {
  const Timed timed(Work::kPrimitives);
  load(planes + 3);
  find_primitives(planes + 2);
  derive(planes + 1);
}

template <class Real>
void StaggeredSweep<Real>::load(Planes planes) {
  const Tile& tile = ring_.tile();
  const auto count = static_cast<int>(tile.plane_rows() * planes.count);
  ring_.gather({tile, planes.first, tile.first_row(), count});
  for (Index plane = planes.first; boundaries_ && plane < planes.end(); ++plane)
    boundaries_->mark(plane);
}

// Of the outermost low row and plane, only the high faces are needed.
template <class Real>
void StaggeredSweep<Real>::find_primitives(Planes planes) {
  const Tile& tile = ring_.tile();
  for (Index plane = planes.first; boundaries_ && plane < planes.end(); ++plane)
    boundaries_->prescribe_flow(plane);
  if (tile.ghosts[1] > 0 && tile.row_unit == 1) {
    find_velocities(ring_.batch({tile, planes.first, tile.first_row(), 1}));
  }
  for_each_batch(tile, planes, 2, [&](const Rows& rows) {
    const Batch<Real>& batch = ring_.batch(rows);
    find_velocities(batch);
    if (use_ == SweepUse::kMechanics || planes.first < tile.first_visit()) return;

    find_energies(batch, rows);
    find_thermodynamics(this->model_.fluid(), batch, this->scratch(2), this->scratch(1));
    fluid_.find_transport(batch.count, batch.fields);
    this->check(rows, batch.fields, own(rows));
  });
}

template <class Real>
Sum<Real> StaggeredSweep<Real>::stored_by_terms(const Batch<Real>& batch) {
  Sum<Real> stored = {this->scratch(0), 2};
  StoredEnergyOf<Real> collector(batch, stored);
  for (const auto* term : terms_) term->add_stored_energy(collector);
  stored.clear_if_empty(batch.count);
  return stored;
}

template <class Real>
void StaggeredSweep<Real>::find_energies(const Batch<Real>& batch, const Rows& rows) {
  Sum<Real> stored = stored_by_terms(batch);
  if (boundaries_) boundaries_->add_wall_energy(rows, batch, stored);
  find_internal_energy(batch, stored.rows, this->scratch(2));
  if (boundaries_) boundaries_->set_reservoir_energy(rows, this->scratch(2));
}

template <class Real>
void StaggeredSweep<Real>::derive(Planes planes) {
  for (Index plane = planes.first; boundaries_ && plane < planes.end(); ++plane)
    boundaries_->continue_flow(plane);
  if (use_ == SweepUse::kMechanics || !terms_have_fields_) return;
  for_each_batch(ring_.tile(), planes, 1, [&](const Rows& rows) {
    CellsOf<Real> cells(ring_.batch(rows));
    for (const auto* term : terms_) term->derive_fields(cells);
  });
}

// Stresses that no term sets stay zero.
template <class Real>
void StaggeredSweep<Real>::find_fluxes(const Rows& visited) {
  const Tile& tile = visited.tile;
  const int dimension = grid_.dimension;
  const Index this_plane = tile.kept(visited.plane);
  const Index here = this_plane + tile.row_offset(visited.first);

  const Rows next = {tile, visited.plane + (dimension > 1 ? 1 : 0), visited.first, visited.count};
  const Index next_plane = tile.kept(next.plane) - this_plane;
  Sum<Real> normal = {normal_stresses_ + here + next_plane, dimension};
  const Batch<Real>& ahead = ring_.batch(next);
  NormalStressesOf<Real> cells(ahead, normal);
  for (const auto* term : terms_) term->add_normal_stresses(cells);
  if (boundaries_) boundaries_->resist_flow(next, ahead, normal);
  if (visited.plane < tile.first_face(2)) return;

  const Rows rows = visited.clipped();
  const Batch<Real>& batch = ring_.batch(rows);
  Sum<Real> shear = {shear_stresses_ + here, dimension * (dimension - 1) / 2};
  ShearStressesOf<Real> edges(batch, shear);
  for (const auto* term : terms_) {
    if (dimension > 1) term->add_shear_stresses(edges);
  }
  const StressRows<Real> stresses = {normal_stresses_ + here, shear.rows, next_plane,
                                     tile.kept(rows.plane - 1) - this_plane};

  FaceSums<Real> flux = {fluxes_.high(), state_fields_of(grid_).count()};
  FacesOf<Real> faces(batch, flux);
  for (const auto* term : terms_) term->add_fluxes(faces);
  flux.clear_if_empty(batch);
  for (int axis = 0; boundaries_ && axis < dimension; ++axis)
    boundaries_->pass_heat(rows, axis, flux.rows[axis], duration_, flows_);
  if (!normal.empty || !shear.empty) subtract_stress(batch, stresses, flux.rows);
  for (int axis = 0; boundaries_ && axis < dimension; ++axis)
    boundaries_->tally(rows, axis, flux.rows[axis], duration_, flows_);
}

template <class Real>
void StaggeredSweep<Real>::add_sources(const Batch<Real>& batch, Sum<Real>& sources) {
  SourcesOf<Real> collector(batch, sources);
  for (const auto* term : terms_) term->add_sources(collector);
}

template <class Real>
const Real* StaggeredSweep<Real>::movable(const Batch<Real>& batch, const Rows& rows) {
  if (!boundaries_) return nullptr;
  const auto kernel = [](auto cell) {
    const auto fluid = select(cell.is_fluid(), 1, 0);
    return Conserved{fluid, cell.vector([&](auto d) { return cell.high(d).is_open(); }), fluid};
  };
  detail::evaluate_in_cells(batch, kernel, movable_, true);
  boundaries_->freeze_prescribed(rows, movable_);
  return movable_;
}

template class StaggeredSweep<double>;
template class StaggeredSweep<float>;

}  // namespace binodal::staggered

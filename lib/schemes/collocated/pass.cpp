#include "schemes/collocated/pass.hpp"

#include "base/timed.hpp"
#include "rhs/term_set.hpp"
#include "schemes/collocated/primitives.hpp"
#include "schemes/collocated/stresses.hpp"

namespace binodal::collocated {
namespace {

constexpr int kTensorRows = 3 * 3;

}  // namespace

template <class Real>
CollocatedPass<Real>::CollocatedPass(const Model& model, FaultDetector& faults)
    : GridPass<Real>(model, shape(model), 2 * kTensorRows + Faces::kScratchRows + 1, faults),
      terms_(model.terms().as<TermOf<Real>>()),
      terms_have_fields_(model.terms().field_count() > TermSet::kFirstOwnField),
      fluid_(model.fluid()),
      wall_ghosts_(model),
      node_stresses_(pool_.take(kTensorRows)),
      face_stresses_(pool_.take(kTensorRows)),
      terms_scratch_(pool_.take(Faces::kScratchRows)),
      stored_energy_(pool_.take(1)) {}

template <class Real>
PassShape CollocatedPass<Real>::shape(const Model& model) {
  const int width = model.stencil_width();
  return {
      .width = width, .ring = 2 * width, .lead = 0, .values_a_point = 46, .lanes = kLanesOf<Real>};
}

template <class Real>
void CollocatedPass<Real>::begin(const Tile& tile) {
  const Timed timed(Work::kPrimitives);
  const Index first = tile.cells.start[2];
  const Index ghosts = tile.ghosts[2];
  for (Index plane = first - ghosts; plane < first + std::max<Index>(ghosts, 1); ++plane)
    load({plane});
  wall_ghosts_.fix_planes_below(ring_.planes());
  derive({first});
  if (ghosts > 0) derive({first - 1});
}

template <class Real>
void CollocatedPass<Real>::advance(Planes planes) {
  const Timed timed(Work::kPrimitives);
  load(planes + ring_.tile().ghosts[2]);
  derive(planes + 1);
}

template <class Real>
void CollocatedPass<Real>::load(Planes planes) {
  const Tile& tile = ring_.tile();
  Real* first = ring_.planes()(planes.first);
  tile.for_each_batch(planes, tile.first_row(), tile.end(1) + tile.ghosts[1],
                      [&](const Rows& rows) {
                        ring_.gather(rows);
                        Real* fields = first + tile.row_offset(rows.first);
                        find_primitives(fluid_, grid_.dimension, rows.count * tile.pitch, fields);
                        if (use_ == PassUse::kEverything) this->check(rows, fields);
                      });
  wall_ghosts_.fix_planes(ring_.planes(), planes);
}

template <class Real>
void CollocatedPass<Real>::derive(Planes planes) {
  if (use_ == PassUse::kMechanics || !terms_have_fields_) return;
  const Tile& tile = ring_.tile();
  const Index border = tile.cells.start[1] - tile.first_face(1);
  tile.for_each_batch(planes, tile.first_face(1), tile.end(1) + border, [&](const Rows& rows) {
    CellsOf<Real> cells(ring_.batch(rows));
    for (const auto* term : terms_) term->derive_fields(cells);
  });
  wall_ghosts_.mirror_own_fields(ring_.planes(), planes);
}

template <class Real>
void CollocatedPass<Real>::find_fluxes(const Rows& rows) {
  const Tile& tile = rows.tile;
  const Batch<Real>& batch = ring_.batch(rows);
  const int dimension = grid_.dimension;
  const Index this_plane = tile.kept(rows.plane);
  const Index plane_before = tile.kept(rows.plane - 1) - this_plane;
  Sum<Real> nodes = {node_stresses_ + this_plane + tile.row_offset(rows.first),
                     dimension * dimension};
  NodeStressesOf<Real> collector(batch, nodes);
  for (const auto* term : terms_) term->add_node_stresses(collector);

  FaceSums<Real> flux = {fluxes_.high(), StateFields::flow_fields(dimension)};
  FaceSums<Real> own = {
      {face_stresses_, nth_row(face_stresses_, dimension), nth_row(face_stresses_, 2 * dimension)},
      dimension};
  FacesOf<Real> faces(batch, flux, own, terms_scratch_);
  for (const auto* term : terms_) term->add_fluxes(faces);

  flux.clear_if_empty(batch);
  if (own.empty && nodes.empty) return;
  own.clear_if_empty(batch);
  subtract_stress<Real>(
      grid_, batch, {face_stresses_, nodes.empty ? nullptr : nodes.rows, plane_before}, flux.rows);
}

template <class Real>
void CollocatedPass<Real>::add_sources(const Batch<Real>& batch, Sum<Real>& sources) {
  SourcesOf<Real> collector(batch, sources);
  for (const auto* term : terms_) term->add_sources(collector);
}

template class CollocatedPass<double>;
template class CollocatedPass<float>;

}  // namespace binodal::collocated

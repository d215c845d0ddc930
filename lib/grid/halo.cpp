#include "grid/halo.hpp"

#include "base/timed.hpp"

namespace binodal {

Halo::Halo(const Grid& grid, const Decomposition& decomposition, int width)
    : local_(grid.local), width_(width), owned_(grid.local.count()), pieces_(grid.local) {
  pieces_.start[0] = 0;
  pieces_.size[0] = 2 * width + 1;
  for (int axis = 1; axis < grid.dimension; ++axis) {
    pieces_.start[axis] -= width;
    pieces_.size[axis] += Index{2} * width;
  }

  std::vector<PetscSFNode> sources;  // of the first field
  offsets_.resize(pieces_.count());
  pieces_.for_each([&](Index3 cell, Index entry) {
    const Index piece = cell[0];
    const Index length = piece == width ? local_.size[0] : 1;
    cell[0] = local_.start[0] + piece - width + (piece > width ? local_.size[0] - 1 : 0);
    for (int axis = 0; axis < 3; ++axis) cell[axis] = image_index(grid, axis, cell[axis]);
    if (local_.contains(cell)) {
      offsets_[entry] = local_.offset(cell);
      return;
    }
    offsets_[entry] = owned_ + std::ssize(sources);
    const int owner = decomposition.owner(cell);
    const Index first = decomposition.box(owner).offset(cell);
    for (Index i = 0; i < length; ++i) sources.push_back({owner, static_cast<PetscInt>(first + i)});
  });
  if (grid.ranks == 1) return;

  const int fields = grid.dimension + 2;
  copied_ = std::ssize(sources);
  sources.reserve(fields * copied_);
  for (Index n = 0; n < (fields - 1) * copied_; ++n) {
    const PetscSFNode previous = sources[n];
    const Index stride = decomposition.box(static_cast<int>(previous.rank)).count();
    sources.push_back({previous.rank, static_cast<PetscInt>(previous.index + stride)});
  }
  received_.resize(sources.size());
  check_petsc(PetscSFCreate(grid.comm, forest_.out()));
  check_petsc(PetscSFSetGraph(forest_, static_cast<PetscInt>(fields * owned_),
                              static_cast<PetscInt>(sources.size()), nullptr, PETSC_COPY_VALUES,
                              sources.data(), PETSC_COPY_VALUES));
  check_petsc(PetscSFSetFromOptions(forest_));
  check_petsc(PetscSFSetUp(forest_));
}

void Halo::exchange(const double* state) {
  state_ = state;
  if (forest_ == nullptr) return;
  const Timed timed(Work::kHalo);
  check_petsc(PetscSFBcastBegin(forest_, MPI_DOUBLE, state, received_.data(), MPI_REPLACE));
  check_petsc(PetscSFBcastEnd(forest_, MPI_DOUBLE, state, received_.data(), MPI_REPLACE));
}

}  // namespace binodal

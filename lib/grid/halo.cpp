#include "grid/halo.hpp"

#include <algorithm>

#include "base/timed.hpp"

namespace binodal {
namespace {

struct RemotePiece {
  int owner;
  Index entry;
  Index3 first_cell;
  Index length;
};

}  // namespace

Halo::Halo(const Grid& grid, const Decomposition& decomposition, int width, int fields)
    : local_(grid.local), width_(width), owned_(grid.local.count()), pieces_(grid.local) {
  pieces_.start[0] = 0;
  pieces_.size[0] = 2 * width + 1;
  for (int axis = 1; axis < grid.dimension; ++axis) {
    pieces_.start[axis] -= width;
    pieces_.size[axis] += Index{2} * width;
  }

  std::vector<RemotePiece> remote;
  offsets_.resize(pieces_.count());
  pieces_.for_each([&](Index3 cell, Index entry) {
    const Index piece = cell[0];
    cell[0] = local_.start[0] + piece - width + (piece > width ? local_.size[0] - 1 : 0);
    for (int axis = 0; axis < 3; ++axis) {
      const Index first = decomposition.start(axis, 0);
      cell[axis] = cell[axis] < 0 && first < 0 ? first : image_index(grid, axis, cell[axis]);
    }
    if (local_.contains(cell)) {
      offsets_[entry] = local_.offset(cell);
    } else {
      remote.push_back({decomposition.owner(cell), entry, cell, length_of(piece)});
    }
  });
  if (grid.ranks == 1) return;

  // With each neighbour's values in one stretch, they are received where they will be read.
  std::ranges::stable_sort(remote, {}, &RemotePiece::owner);
  std::vector<PetscSFNode> sources;
  for (const RemotePiece& piece : remote) {
    offsets_[piece.entry] = owned_ + std::ssize(sources);
    const Box box = decomposition.box(piece.owner);
    for (int field = 0; field < fields; ++field) {
      const Index first = field * box.count() + box.offset(piece.first_cell);
      for (Index i = first; i < first + piece.length; ++i) {
        sources.push_back({piece.owner, static_cast<PetscInt>(i)});
      }
    }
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

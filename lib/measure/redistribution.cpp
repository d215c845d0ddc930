#include "measure/redistribution.hpp"

#include <binodal/error.hpp>
#include <utility>
#include <vector>

namespace binodal {

Redistribution::Redistribution(MPI_Comm comm, Index count, Index other_count,
                               const std::function<Place(Index)>& place_of) {
  std::vector<PetscSFNode> places;
  collectively(comm, [&] {
    if (!std::in_range<PetscInt>(count) || !std::in_range<PetscInt>(other_count)) {
      throw InputError("a rank's part of a spectrum is beyond PETSc's indices; use more ranks");
    }
    places.resize(count);
    for (Index offset = 0; offset < count; ++offset) {
      const Place place = place_of(offset);
      places[offset] = {place.rank, static_cast<PetscInt>(place.offset)};
    }
  });
  check_petsc(PetscSFCreate(comm, forest_.out()));
  check_petsc(PetscSFSetGraph(forest_, static_cast<PetscInt>(other_count),
                              static_cast<PetscInt>(count), nullptr, PETSC_COPY_VALUES,
                              places.data(), PETSC_COPY_VALUES));
  check_petsc(PetscSFSetUp(forest_));
}

void Redistribution::send(const double* values, double* other) const {
  check_petsc(PetscSFReduceBegin(forest_, MPI_DOUBLE, values, other, MPI_REPLACE));
  check_petsc(PetscSFReduceEnd(forest_, MPI_DOUBLE, values, other, MPI_REPLACE));
}

void Redistribution::fetch(const double* other, double* values) const {
  check_petsc(PetscSFBcastBegin(forest_, MPI_DOUBLE, other, values, MPI_REPLACE));
  check_petsc(PetscSFBcastEnd(forest_, MPI_DOUBLE, other, values, MPI_REPLACE));
}

}  // namespace binodal

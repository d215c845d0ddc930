// Moves values between two ways of spreading an array over the ranks.
#pragma once

#include <petscsf.h>

#include <functional>

#include "base/petsc.hpp"
#include "measure/modes.hpp"

namespace binodal {

/// Ties each of this rank's `count` elements to a place in another array. All calls are collective.
class Redistribution {
 public:
  /// `other_count` is the size of this rank's part of the other array.
  Redistribution(MPI_Comm comm, Index count, Index other_count,
                 const std::function<Place(Index)>& place_of);

  /// Elements that share a place must be equal.
  void send(const double* values, double* other) const;
  void fetch(const double* other, double* values) const;

 private:
  Owned<PetscSF, PetscSFDestroy> forest_;
};

}  // namespace binodal

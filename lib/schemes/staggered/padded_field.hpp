// A field over a rank's box and one layer of cells around it.
#pragma once

#include "grid/halo.hpp"
#include "rhs/model.hpp"

namespace binodal::staggered {

class PaddedField {
 public:
  /// Collective.
  explicit PaddedField(const Model& model);

  /// Takes a field over Grid::local, and the layer from the neighbouring ranks. Collective.
  void fill(const double* field);

  [[nodiscard]] const Box& box() const { return box_; }
  /// By Box::offset. A pack can be read from any cell on.
  [[nodiscard]] double* values() { return values_.data(); }

 private:
  Box local_;
  Box box_;
  Halo halo_;
  std::vector<double> values_;
};

/// The first cell of each of a box's rows along x.
inline Box row_starts(Box box) {
  box.size[0] = 1;
  return box;
}

/// The offsets from a cell to itself and to all that touch it.
inline Box neighbourhood(int dimension) {
  Box box;
  for (int axis = 0; axis < dimension; ++axis) {
    box.start[axis] = -1;
    box.size[axis] = 3;
  }
  return box;
}

inline Index3 displaced(const Index3& cell, const Index3& by) {
  return {cell[0] + by[0], cell[1] + by[1], cell[2] + by[2]};
}

}  // namespace binodal::staggered

#include "schemes/staggered/padded_field.hpp"

#include <algorithm>
#include <binodal/pack.hpp>

namespace binodal::staggered {

PaddedField::PaddedField(const Model& model)
    : local_(model.grid().local), box_(local_), halo_(model.grid(), model.decomposition(), 1, 1) {
  for (int axis = 0; axis < model.grid().dimension; ++axis) {
    box_.start[axis] -= 1;
    box_.size[axis] += 2;
  }
  values_.resize(box_.count() + kLanes);
}

void PaddedField::fill(const double* field) {
  halo_.exchange(field);
  const Index first = local_.start[0];
  const Index length = local_.size[0];
  row_starts(box_).for_each([&](const Index3& start, Index row) {
    const auto from = [&](Index x) { return halo_.at({x, start[1], start[2]}).first; };
    double* to = &values_[row * box_.size[0]];
    to[0] = *from(first - 1);
    std::copy_n(from(first), length, to + 1);
    to[length + 1] = *from(first + length);
  });
}

}  // namespace binodal::staggered

// The fields that terms have added to the state, as initial states and observers see them.
#pragma once

#include "rhs/model.hpp"

namespace binodal {

class AddedFields {
 public:
  /// `room` holds an array over Grid::local for each.
  AddedFields(const Model& model, double* room);

  [[nodiscard]] std::span<const AddedArray<double>> arrays() const { return arrays_; }
  [[nodiscard]] std::span<const AddedArray<const double>> view() const { return view_; }

  /// Sets the arrays to NaN, before an initial state fills them.
  void clear() const;
  /// Puts them into a state of zeros, with the terms' own first values in place of NaN. The
  /// reservoirs must have been filled. Throws InputError for a value that is not finite.
  /// Collective.
  void start(const FieldArrays<double>& fields, double* state) const;
  /// Before the state gets a new density: keeps the amounts per mass of the conserved fields.
  void follow_density(const double* density, double* state) const;
  /// Takes them from a state, with NaN in solids.
  void take_from(const double* state) const;

 private:
  [[nodiscard]] Index place_in_state(std::size_t added, const Index3& cell) const;

  const Model& model_;
  std::vector<AddedArray<double>> arrays_;
  std::vector<AddedArray<const double>> view_;
};

}  // namespace binodal

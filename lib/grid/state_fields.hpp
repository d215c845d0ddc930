// The table of the state's fields. A rank holds each as an array over its box, in this order: the
// flow's own density, momentum and energy, and then those that terms have added.
#pragma once

#include <binodal/state_field.hpp>
#include <binodal/stencil.hpp>
#include <span>

namespace binodal {

/// The row of kernels' fields into which one of the flow's own is gathered. The primitives replace
/// them there: each velocity its momentum, and the temperature the energy.
constexpr Field slot_of_flow_field(int dimension, int field) {
  return field == 0 ? kDensity : field <= dimension ? kVelocity[field - 1] : kTemperature;
}

class StateFields {
 public:
  /// One component of a field.
  struct Entry {
    staggered::FieldDeclaration declaration;
    std::string name;  ///< with its axes: momentum_x
    unsigned between;  ///< bit d is set if it lies between cells along d
    Field slot;        ///< where kernels read it

    [[nodiscard]] bool lives_on_walls() const { return between != 0 && !declaration.conserved; }
    /// In a snapshot: face_NAME_x, edge_NAME_xy.
    [[nodiscard]] std::string dataset() const;
  };

  static constexpr int kDensity = 0;
  static constexpr int momentum(int axis) { return 1 + axis; }
  static constexpr int energy(int dimension) { return momentum(dimension); }
  static constexpr int flow_fields(int dimension) { return energy(dimension) + 1; }

  /// With the flow's own fields.
  explicit StateFields(const Grid& grid);
  /// Appends a field's components, whose slots follow one another. Throws InputError if its
  /// declaration is not valid.
  void add(const staggered::FieldDeclaration& declaration, staggered::FieldPlace place,
           Field first_slot);

  [[nodiscard]] int count() const { return static_cast<int>(entries_.size()); }
  [[nodiscard]] const Entry& operator[](int field) const { return entries_[field]; }
  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }
  [[nodiscard]] int first_added() const { return flow_fields(dimension_); }
  [[nodiscard]] std::span<const Entry> added() const {
    return std::span(entries_).subspan(first_added());
  }
  /// Whether an added one lies on faces or edges, of which some are in walls.
  [[nodiscard]] bool reaches_walls() const;

 private:
  void append(const staggered::FieldDeclaration& declaration, staggered::FieldPlace place,
              Field first_slot);

  int dimension_;
  std::vector<Entry> entries_;
};

}  // namespace binodal

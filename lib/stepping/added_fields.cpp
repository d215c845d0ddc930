#include "stepping/added_fields.hpp"

#include <binodal/error.hpp>
#include <bit>
#include <cmath>

#include "grid/geometry.hpp"
#include "grid/reservoir_fields.hpp"
#include "stepping/diagnosis.hpp"

namespace binodal {
namespace {

double first_value(const Model& model, const StateFields::Entry& field, const Index3& cell,
                   double given, const FieldArrays<double>& fields) {
  const Grid& grid = model.grid();
  Vector3 position = grid.centre(cell);
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if ((field.between >> axis & 1) == 0) continue;
    position[axis] += grid.spacing[axis] / 2;
    Index3 next = cell;
    ++next[axis];
    const bool is_face = std::has_single_bit(field.between);
    if (is_face && model.geometry().at(next).kind == Geometry::kSolid) return 0;
  }
  if (!std::isnan(given)) return given;
  if (!field.declaration.initial) return 0;
  const Index i = grid.local.offset(cell);
  return field.declaration.initial({position, fields.density[i], fields.temperature[i]});
}

}  // namespace

AddedFields::AddedFields(const Model& model, double* room) : model_(model) {
  for (const StateFields::Entry& field : model.state_fields().added()) {
    arrays_.push_back({field.dataset(), field.declaration.unit, room});
    view_.push_back({field.dataset(), field.declaration.unit, room});
    room += model.grid().local.count();
  }
}

Index AddedFields::place_in_state(std::size_t added, const Index3& cell) const {
  const Box& box = model_.state_grid().local;
  return (model_.state_fields().first_added() + static_cast<Index>(added)) * box.count() +
         box.offset(cell);
}

void AddedFields::clear() const {
  for (const auto& array : arrays_) std::fill_n(array.values, model_.grid().local.count(), NAN);
}

void AddedFields::start(const FieldArrays<double>& fields, double* state) const {
  if (arrays_.empty()) return;
  const Grid& grid = model_.grid();
  collectively(grid.comm, [&] {
    static_cast<void>(fields_in_reservoirs(grid, model_.state_fields(), model_.reservoirs()));
    for (std::size_t n = 0; n < arrays_.size(); ++n) {
      const StateFields::Entry& field = model_.state_fields().added()[n];
      grid.local.for_each([&](const Index3& cell, Index i) {
        if (grid.is_solid(i)) return;
        const double value = first_value(model_, field, cell, arrays_[n].values[i], fields);
        if (!std::isfinite(value)) {
          throw InputError("the initial state is impossible: in " + cell_text(grid, cell) + ", " +
                           field.name + " is NaN or infinite");
        }
        state[place_in_state(n, cell)] = value;
      });
    }
  });
}

void AddedFields::take_from(const double* state) const {
  const Grid& grid = model_.grid();
  for (std::size_t n = 0; n < arrays_.size(); ++n) {
    grid.local.for_each([&](const Index3& cell, Index i) {
      arrays_[n].values[i] = grid.is_solid(i) ? NAN : state[place_in_state(n, cell)];
    });
  }
}

}  // namespace binodal

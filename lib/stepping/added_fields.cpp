#include "stepping/added_fields.hpp"

#include <binodal/error.hpp>
#include <cmath>

#include "grid/geometry.hpp"
#include "grid/reservoir_fields.hpp"
#include "stepping/diagnosis.hpp"

namespace binodal {
namespace {

/// For a cell of the state, which may lie in a wall or a reservoir while its face does not.
double first_value(const Model& model, const StateFields::Entry& field, Index3 cell,
                   const double* given, const FieldArrays<double>& fields) {
  const Grid& grid = model.grid();
  const auto is_solid = [&](const Index3& one) {
    return model.geometry().at(one).kind == Geometry::kSolid;
  };
  Vector3 position = grid.centre(cell);
  const bool is_inside = grid.local.contains(cell);
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if ((field.between >> axis & 1) == 0) continue;
    position[axis] += grid.spacing[axis] / 2;
    Index3 next = cell;
    ++next[axis];
    if (!field.lives_on_walls() && (is_solid(cell) || is_solid(next))) return 0;
    if (cell[axis] < 0) cell = next;
  }
  if (!grid.local.contains(cell) || is_solid(cell)) return 0;
  const Index i = grid.local.offset(cell);
  if (is_inside && !std::isnan(given[i])) return given[i];
  if (!field.declaration.initial) return 0;
  return field.declaration.initial({position, fields.density[i], fields.temperature[i]});
}

}  // namespace

AddedFields::AddedFields(const Model& model, double* room) : model_(model) {
  double* values = room;
  for (const StateFields::Entry& field : model.state_fields().added()) {
    arrays_.push_back({field.dataset(), field.declaration.unit, values});
    view_.push_back({field.dataset(), field.declaration.unit, values});
    values += model.grid().local.count();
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
      model_.state_grid().local.for_each([&](const Index3& cell, Index /*i*/) {
        const double value = first_value(model_, field, cell, arrays_[n].values, fields);
        if (!std::isfinite(value)) {
          throw InputError("the initial state is impossible: in " + cell_text(grid, cell) + ", " +
                           field.name + " is NaN or infinite");
        }
        state[place_in_state(n, cell)] = value;
      });
    }
  });
}

void AddedFields::follow_density(const double* density, double* state) const {
  const Grid& grid = model_.grid();
  for (std::size_t n = 0; n < arrays_.size(); ++n) {
    const StateFields::Entry& field = model_.state_fields().added()[n];
    if (!field.declaration.conserved || field.between != 0) continue;
    grid.local.for_each([&](const Index3& cell, Index i) {
      if (grid.is_solid(i)) return;
      state[place_in_state(n, cell)] *= density[i] / state[model_.state_grid().local.offset(cell)];
    });
  }
}

void AddedFields::take_from(const double* state) const {
  const Grid& grid = model_.grid();
  for (std::size_t n = 0; n < arrays_.size(); ++n) {
    double* values = arrays_[n].values;
    for (Index i = 0; i < grid.local.count(); i += grid.local.size[0]) {
      std::copy_n(state + place_in_state(n, grid.local.cell(i)), grid.local.size[0], values + i);
    }
    for (Index i = 0; grid.solids && i < grid.local.count(); ++i) {
      if (grid.is_solid(i)) values[i] = NAN;
    }
  }
}

}  // namespace binodal

#include "files/field_axes.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/text.hpp"
#include "files/field_coordinates.hpp"
#include "files/field_values.hpp"

namespace binodal {
namespace {

using Axes = std::vector<FieldAxis>;

Axes labelled_axes(const DataGroup& file, const std::string& dataset) {
  const Shape shape = file.shape(dataset);
  const std::vector<AxisLabel> labels = file.axis_labels(dataset);
  Axes axes;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const std::string& scale = labels[i].scale;
    FieldAxis axis = {.size = shape[i], .name = labels[i].name};
    if (axis.name.empty()) axis.name = scale.substr(scale.rfind('/') + 1);
    if (!scale.empty()) {
      axis.along = axis_by_attributes(file, scale);
      if (!is_bare_dimension(file, scale)) axis.coordinates = scale.substr(1);
    }
    if (!axis.along) axis.along = axis_named(axis.name);
    axes.push_back(axis);
  }
  return axes;
}

/// Whether the axis has coordinates that do more than count its entries.
bool has_positions(const DataGroup& file, const FieldAxis& axis) {
  if (axis.coordinates.empty() || !holds_numbers(file, axis.coordinates) ||
      file.shape(axis.coordinates).empty()) {
    return false;
  }
  if (file.has_attribute("units", axis.coordinates)) return true;
  const std::vector<double> places = line_of(file, axis.coordinates, axis.changing);
  return places.size() > 1 && std::abs(places[1] - places[0]) != 1;
}

bool is_length(const DataGroup& file, const std::string& path) {
  try {
    static_cast<void>(ValueCoding(file, path, "cm"));
    return !text_attribute(file, "units", path).empty();
  } catch (const InputError&) {
    return false;
  }
}

void take_coordinates(const Coordinates& coordinates, FieldAxis& axis) {
  axis.coordinates = coordinates.path;
  axis.changing = coordinates.changing;
}

/// Coordinates that are attached to the field outweigh a dimension's name, and others do not.
void place_by_coordinates(const DataGroup& file, const std::vector<Coordinates>& all, int dimension,
                          FieldAxes& found) {
  std::vector<bool> is_settled;
  for (const FieldAxis& axis : found.axes) {
    is_settled.push_back(axis.along && has_positions(file, axis));
  }
  for (const Coordinates& coordinates : all) {
    if (!coordinates.direction || !coordinates.field_axis) continue;
    FieldAxis& axis = found.axes[*coordinates.field_axis];
    if (is_settled[*coordinates.field_axis] || axis.along == kTimeAxis) continue;
    if (axis.along && coordinates.direction >= dimension) continue;
    if (axis.along != coordinates.direction && !coordinates.is_attached &&
        (axis.along ||
         std::ranges::count(found.axes, coordinates.direction, &FieldAxis::along) > 0)) {
      continue;
    }
    if (axis.along && axis.along != coordinates.direction) {
      found.warnings.push_back("the axis " + quoted_text(axis.name) + " is taken for " +
                               kAxisNames[*coordinates.direction] + ", as its coordinates " +
                               quoted_text(coordinates.path) + " say");
    }
    is_settled[*coordinates.field_axis] = true;
    axis.along = coordinates.direction;
    if (is_made_up(axis.name)) axis.name = kAxisNames[*axis.along];
    take_coordinates(coordinates, axis);
  }
}

/// For an axis that is placed and still has no positions: a vector that fits several axes, or
/// lengths such as `height` that name no direction.
void take_other_coordinates(const DataGroup& file, const std::vector<Coordinates>& all,
                            std::size_t index, FieldAxes& found) {
  FieldAxis& axis = found.axes[index];
  for (const Coordinates& coordinates : all) {
    if (coordinates.size != axis.size) continue;
    if (coordinates.direction ? coordinates.direction != axis.along
                              : coordinates.field_axis != index) {
      continue;
    }
    if (coordinates.direction || is_length(file, coordinates.path)) {
      take_coordinates(coordinates, axis);
      return;
    }
    found.warnings.push_back(
        "the coordinates " + quoted_text(coordinates.path) +
        " are not followed. Give them the attribute axis, or a length's units");
  }
}

/// Leaves `along` only on the axes that the grid has too. Returns how many of these there are.
std::size_t drop_foreign_axes(Axes& axes, std::vector<bool>& is_placed, const Grid& grid) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    FieldAxis& axis = axes[i];
    is_placed[i] = axis.along.has_value();
    if (!axis.along) continue;
    if (*axis.along < grid.dimension) {
      ++kept;
      continue;
    }
    const std::string has =
        "it has " + std::to_string(axis.size) + " entries along " + quoted_text(axis.name);
    if (axis.size != 1 && axis.along == kTimeAxis) {
      throw InputError(has + ". Save one moment, such as xarray's isel(" + axis.name + "=-1)");
    }
    if (axis.size != 1) {
      throw InputError(has + ", and a grid in " + std::to_string(grid.dimension) +
                       "D has no such axis");
    }
    axis.along.reset();
  }
  return kept;
}

/// Gives the axes without a known name those of the grid that are left, in the order (z, y, x).
void place_by_order(FieldAxes& found, const Grid& grid) {
  Axes& axes = found.axes;
  std::vector<bool> is_placed(axes.size());
  const std::size_t named = drop_foreign_axes(axes, is_placed, grid);
  std::vector<int> left;
  for (int along = grid.dimension - 1; along >= 0; --along) {
    if (std::ranges::count(axes, along, &FieldAxis::along) == 0) left.push_back(along);
  }
  if (named + left.size() > static_cast<std::size_t>(grid.dimension)) {
    throw InputError("two of its axes have the names of one direction");
  }
  auto unplaced = std::ranges::count(is_placed, false);
  for (auto along = left.begin(); along != left.end() && unplaced < std::ssize(left);) {
    along = grid.cells[*along] == 1 ? left.erase(along) : along + 1;
  }
  const bool is_guess = left.size() > 1;
  for (std::size_t i = 0; i < axes.size() && !left.empty(); ++i) {
    if (is_placed[i] || (unplaced-- > std::ssize(left) && axes[i].size == 1)) continue;
    axes[i].along = left.front();
    left.erase(left.begin());
    if (!is_guess || is_made_up(axes[i].name)) continue;
    found.warnings.push_back("the axis " + quoted_text(axes[i].name) + " is taken for " +
                             kAxisNames[*axes[i].along] +
                             " by its place. Name the axes x, y and z");
  }
}

bool fits(const Axes& axes, const Grid& grid) {
  Index count = 1;
  for (const FieldAxis& axis : axes) {
    if (axis.size != (axis.along ? grid.cells[*axis.along] : 1)) return false;
    count *= axis.size;
  }
  return count == grid.count();
}

// MATLAB stores its first index fastest. That is x in an array from ndgrid, and y in one from
// meshgrid, and only the sizes can tell which.
void choose_matlab_order(FieldAxes& found, const Grid& grid) {
  Axes swapped = found.axes;
  for (FieldAxis& axis : swapped) {
    if (axis.along && *axis.along < 2) axis.along = 1 - *axis.along;
  }
  if (grid.dimension < 2 || !fits(swapped, grid)) return;
  if (!fits(found.axes, grid)) {
    found.axes = swapped;
  } else if (grid.cells[0] > 1) {
    found.warnings.emplace_back(
        "MATLAB's first index is taken for x, as from ndgrid. An array from meshgrid needs "
        "permute(A, [2 1 3])");
  }
}

[[noreturn]] void refuse_shape(const Axes& axes, const Grid& grid) {
  std::vector<std::string> ours;
  std::vector<std::string> theirs;
  for (int axis = grid.dimension - 1; axis >= 0; --axis) {
    ours.push_back(kAxisNames[axis] + (": " + std::to_string(grid.cells[axis])));
  }
  for (const FieldAxis& axis : axes) {
    theirs.push_back((is_made_up(axis.name) ? "" : axis.name + ": ") + std::to_string(axis.size));
  }
  throw InputError("its shape is (" + joined(theirs, ", ") + "), and the grid's is (" +
                   joined(ours, ", ") + ")");
}

void follow_coordinates(const DataGroup& file, FieldAxis& axis, const Grid& grid,
                        std::vector<std::string>& warnings) {
  const std::string subject = "the coordinates " + quoted_text(axis.coordinates);
  std::vector<double> places;
  if (holds_numbers(file, axis.coordinates) && !file.shape(axis.coordinates).empty()) {
    places = line_of(file, axis.coordinates, axis.changing);
  }
  try {
    const ValueCoding coding(file, axis.coordinates, "cm");
    if (std::ssize(places) != axis.size) throw InputError("they are not one for each entry");
    for (double& place : places) place = coding.value(place);
    warnings.insert(warnings.end(), coding.warnings().begin(), coding.warnings().end());
    if (lower_case(text_attribute(file, "positive", axis.coordinates)) == "down") {
      warnings.push_back(subject + " have positive = 'down', which is not followed: " +
                         kAxisNames[*axis.along] + " grows as they do. Negate them to mirror it");
    }
  } catch (const InputError& error) {
    warnings.push_back(subject + " are not taken as lengths: " + error.what());
    if (std::ssize(places) != axis.size) return;
  }
  const double step = (places.back() - places.front()) / static_cast<double>(axis.size - 1);
  for (std::size_t i = 1; i < places.size(); ++i) {
    if (std::abs(places[i] - places[i - 1] - step) < 0.01 * std::abs(step)) continue;
    throw InputError(subject + " are not evenly spaced at entry " + std::to_string(i) +
                     ". Interpolate the field to the grid");
  }
  axis.descends = step < 0;
  axis.origin = std::min(places.front(), places.back()) / std::abs(step);

  const double spacing = grid.spacing[*axis.along];
  const bool are_indices = std::abs(step) == 1 && !file.has_attribute("units", axis.coordinates);
  if (are_indices || std::abs(std::abs(step) / spacing - 1) < 1e-4) return;
  warnings.push_back(subject + " are " + rounded(std::abs(step), 6) +
                     " cm apart (without units, a number is in cm), and the cells " +
                     rounded(spacing, 6) + " cm, so the fields are stretched to grid.length");
}

}  // namespace

FieldAxes field_axes(const DataGroup& file, const std::string& dataset, const Grid& grid,
                     bool is_snapshot) {
  FieldAxes found = {labelled_axes(file, dataset), {}};
  Axes& axes = found.axes;
  if (is_snapshot && axes.size() <= 3 &&
      std::ranges::none_of(axes, [](const FieldAxis& axis) { return axis.along.has_value(); })) {
    int along = static_cast<int>(axes.size());
    for (FieldAxis& axis : axes) {
      axis.along = --along;
      axis.name = kAxisNames[along];
    }
  }
  const std::vector<Coordinates> coordinates = coordinates_of(file, dataset, grid.dimension);
  place_by_coordinates(file, coordinates, grid.dimension, found);
  const bool knows_x_or_y =
      std::ranges::any_of(axes, [](const FieldAxis& axis) { return axis.along.value_or(2) < 2; });
  place_by_order(found, grid);
  if (!knows_x_or_y && file.has_attribute("MATLAB_class", dataset))
    choose_matlab_order(found, grid);
  if (!fits(axes, grid)) refuse_shape(axes, grid);
  for (std::size_t i = 0; i < axes.size(); ++i) {
    FieldAxis& axis = axes[i];
    if (!axis.along || axis.size == 1) continue;
    if (!has_positions(file, axis)) take_other_coordinates(file, coordinates, i, found);
    if (!axis.coordinates.empty()) follow_coordinates(file, axis, grid, found.warnings);
  }
  return found;
}

}  // namespace binodal

#include "files/field_axes.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/text.hpp"
#include "files/field_values.hpp"

namespace binodal {
namespace {

using Axes = std::vector<FieldAxis>;
constexpr int kTime = 3;

/// 0 for x, X, nx, xc, x_centre, dim_x and the like; kTime for t and time.
std::optional<int> axis_named(const std::string& given) {
  const std::string name = lower_case(given);
  if (name == "t" || name == "nt" || name.starts_with("time")) return kTime;
  for (int axis = 0; axis < 3; ++axis) {
    const std::string letter = kAxisNames[axis];
    if ((name.starts_with(letter) && name.size() <= 2) || name == "n" + letter ||
        name.starts_with(letter + "_") || name.ends_with("_" + letter) || name == letter + "dim") {
      return axis;
    }
  }
  return std::nullopt;
}

/// xarray and netCDF make up such names for axes that have none.
bool is_anonymous(const std::string& name) {
  return name.empty() || name.starts_with("dim_") || name.starts_with("phony_dim");
}

/// Takes a vector along the dimension `scale` that is called x, y or z, or has the attribute axis.
void take_auxiliary_coordinates(const DataGroup& file, const std::string& scale, FieldAxis& axis) {
  for (const std::string& path : file.datasets()) {
    try {
      if (file.shape(path) != Shape{axis.size} || file.axis_labels(path)[0].scale != scale)
        continue;
      const std::string name = path.substr(path.rfind('/') + 1);
      std::optional<int> along = axis_named(text_attribute(file, "axis", path));
      if (!along && name.size() == 1) along = axis_named(name);
      if (!along || along == kTime || (axis.along && axis.along != along)) continue;
      axis.along = along;
      axis.coordinates = path;
      return;
    } catch (const InputError&) {
      continue;  // it holds no numbers
    }
  }
}

Axes labelled_axes(const DataGroup& file, const std::string& dataset) {
  const Shape shape = file.shape(dataset);
  const std::vector<AxisLabel> labels = file.axis_labels(dataset);
  Axes axes;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const std::string& scale = labels[i].scale;
    FieldAxis axis = {.size = shape[i], .name = labels[i].name};
    if (axis.name.empty()) axis.name = scale.substr(scale.rfind('/') + 1);
    if (!scale.empty()) {
      axis.along = axis_named(text_attribute(file, "axis", scale));
      if (!text_attribute(file, "NAME", scale).starts_with("This is a netCDF dimension")) {
        axis.coordinates = scale;
      }
    }
    if (!axis.along) axis.along = axis_named(axis.name);
    if (!scale.empty() && (!axis.along || axis.coordinates.empty())) {
      take_auxiliary_coordinates(file, scale, axis);
    }
    axes.push_back(axis);
  }
  return axes;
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
    if (axis.size != 1 && axis.along == kTime) {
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
    if (!is_guess || is_anonymous(axes[i].name)) continue;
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
    theirs.push_back((is_anonymous(axis.name) ? "" : axis.name + ": ") + std::to_string(axis.size));
  }
  throw InputError("its shape is (" + joined(theirs, ", ") + "), and the grid's is (" +
                   joined(ours, ", ") + ")");
}

/// A vector x, y or z beside the dataset, as h5py's and MATLAB's users write it; empty if none.
std::string loose_coordinates(const DataGroup& file, const std::string& dataset,
                              const FieldAxis& axis) {
  std::string path = dataset.substr(0, dataset.rfind('/') + 1) + kAxisNames[*axis.along];
  if (!file.contains(path)) return "";
  try {
    const bool has_dimension =
        file.has_attribute("CLASS", path) || file.has_attribute("DIMENSION_LIST", path);
    if (has_dimension && !is_anonymous(axis.name)) return "";  // it belongs to another
    Shape shape = file.shape(path);
    std::erase(shape, 1);
    return shape == Shape{axis.size} ? path : "";
  } catch (const InputError&) {
    return "";  // it holds no numbers
  }
}

void follow_coordinates(const DataGroup& file, FieldAxis& axis, const Grid& grid,
                        std::vector<std::string>& warnings) {
  const std::string subject = "the coordinates " + quoted_text(axis.coordinates);
  std::vector<double> places;
  try {
    places = file.read(axis.coordinates);
    if (std::ssize(places) != axis.size) throw InputError("they are not one for each entry");
    const ValueCoding coding(file, axis.coordinates, "cm");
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
  place_by_order(found, grid);
  if (file.has_attribute("MATLAB_class", dataset)) choose_matlab_order(found, grid);
  if (!fits(axes, grid)) refuse_shape(axes, grid);
  for (FieldAxis& axis : axes) {
    if (!axis.along || axis.size == 1) continue;
    if (axis.coordinates.empty()) axis.coordinates = loose_coordinates(file, dataset, axis);
    if (!axis.coordinates.empty()) follow_coordinates(file, axis, grid, found.warnings);
  }
  return found;
}

}  // namespace binodal

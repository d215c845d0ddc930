#include "files/field_coordinates.hpp"

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <cmath>
#include <sstream>

#include "base/text.hpp"
#include "files/field_values.hpp"
#include "files/hdf5.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

/// Stricter than axis_named, which would take velocity_x.
std::optional<int> coordinate_named(const std::string& path) {
  constexpr std::array kEndings = {"",        "c",        "s",      "_centre", "_centres",
                                   "_center", "_centers", "_coord", "_coords"};
  const std::string name = lower_case(fs::path(path).filename());
  if (name.empty() || std::ranges::count(kEndings, name.substr(1)) == 0) return std::nullopt;
  return axis_named(name.substr(0, 1));
}

/// CF looks for a bare name in the field's group, and then in those above it.
std::vector<std::string> listed_coordinates(const DataGroup& file, const std::string& field,
                                            const std::vector<std::string>& datasets) {
  std::vector<std::string> paths;
  std::istringstream names(text_attribute(file, "coordinates", field));
  for (std::string name; names >> name;) {
    for (fs::path group = "/" + field; group.has_relative_path();) {
      group = group.parent_path();
      const std::string path = (group / name).lexically_normal().relative_path();
      if (std::ranges::count(datasets, path) == 0) continue;
      paths.push_back(path);
      break;
    }
  }
  return paths;
}

/// For each axis of the dataset; empty where it has none.
std::vector<std::string> dimensions_of(const DataGroup& file, const std::string& path) {
  std::vector<std::string> scales;
  for (const AxisLabel& label : file.axis_labels(path)) scales.push_back(label.scale);
  if (scales.size() == 1 && file.has_attribute("CLASS", path)) scales[0] = "/" + path;
  return scales;
}

/// The axes along which a mesh changes by more than a hundredth of its greatest step.
std::vector<std::size_t> changing_axes(const DataGroup& file, const std::string& path) {
  const Shape shape = file.shape(path);
  std::vector<double> ranges(shape.size());
  double step = 0;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] < 2) continue;
    for (const bool at_last_corner : {false, true}) {
      const auto [least, most] = std::ranges::minmax(line_of(file, path, axis, at_last_corner));
      ranges[axis] = std::max(ranges[axis], most - least);
    }
    step = std::max(step, ranges[axis] / static_cast<double>(shape[axis] - 1));
  }
  std::vector<std::size_t> axes;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (ranges[axis] > 0.01 * step) axes.push_back(axis);
  }
  return axes;
}

/// Completes `found`, unless it does not lie along the field.
bool lay_along_field(const DataGroup& file, const std::string& field, Coordinates& found) {
  const Shape field_shape = file.shape(field);
  const Shape shape = file.shape(found.path);
  const std::vector<std::string> ours = dimensions_of(file, field);
  const std::vector<std::string> its = dimensions_of(file, found.path);
  const auto among_ours = [&](const std::string& scale) {
    return !scale.empty() && std::ranges::count(ours, scale) > 0;
  };
  if (product(shape) < 2) return false;
  const bool shares_dimensions = std::ranges::all_of(its, among_ours);
  const bool is_vector = std::ranges::count_if(shape, [](Index size) { return size > 1; }) == 1;
  if (!shares_dimensions && !is_vector && shape != field_shape) return false;
  const std::vector<std::size_t> changing = changing_axes(file, found.path);
  if (changing.size() > 1 && found.direction) {
    throw InputError("the coordinates " + quoted_text(found.path) +
                     " change along several axes, as on a turned or curved mesh. Interpolate the "
                     "field to the grid");
  }
  if (changing.size() != 1) return false;
  found.changing = changing[0];
  found.size = shape[found.changing];
  if (shares_dimensions) {
    found.is_attached = true;
    found.field_axis = std::ranges::find(ours, its[found.changing]) - ours.begin();
    return true;
  }
  const auto is_named = [](const std::string& scale) {
    return !scale.empty() && !is_made_up(fs::path(scale).filename());
  };
  if (is_named(its[found.changing]) && std::ranges::all_of(ours, is_named) && !found.is_attached) {
    return false;  // it belongs to another field
  }
  const auto fitting = std::ranges::count(field_shape, found.size);
  if (shape == field_shape) {
    found.field_axis = found.changing;
  } else if (fitting == 1) {
    found.field_axis = std::ranges::find(field_shape, found.size) - field_shape.begin();
  }
  return fitting > 0;
}

}  // namespace

std::optional<int> axis_named(const std::string& name) {
  const std::string text = lower_case(name);
  if (text == "t" || text == "nt" || text.starts_with("time")) return kTimeAxis;
  for (int axis = 0; axis < 3; ++axis) {
    const std::string letter = kAxisNames[axis];
    if ((text.starts_with(letter) && text.size() <= 2) || text == "n" + letter ||
        text.starts_with(letter + "_") || text.ends_with("_" + letter) || text == letter + "dim") {
      return axis;
    }
  }
  return std::nullopt;
}

bool is_made_up(const std::string& name) {
  return name.empty() || name.starts_with("dim_") || name.starts_with("phony_dim");
}

std::optional<int> axis_by_attributes(const DataGroup& file, const std::string& path) {
  if (const auto axis = axis_named(text_attribute(file, "axis", path))) return axis;
  const std::string standard = text_attribute(file, "standard_name", path);
  for (int axis = 0; axis < 3; ++axis) {
    if (standard == std::string("projection_") + kAxisNames[axis] + "_coordinate") return axis;
  }
  // As h5py's make_scale("x") writes it.
  return file.has_attribute("CLASS", path) ? coordinate_named(text_attribute(file, "NAME", path))
                                           : std::nullopt;
}

bool holds_numbers(const DataGroup& file, const std::string& path) {
  try {
    static_cast<void>(file.number_type(path));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool is_bare_dimension(const DataGroup& file, const std::string& path) {
  return text_attribute(file, "NAME", path).starts_with("This is a netCDF dimension");
}

std::vector<Coordinates> coordinates_of(const DataGroup& file, const std::string& field,
                                        int dimension) {
  const std::vector<std::string> datasets = file.datasets();
  const std::vector<std::string> listed = listed_coordinates(file, field, datasets);
  const std::vector<std::string> own = dimensions_of(file, field);
  // Those of another group count only if they are the file's only ones of that name.
  const auto is_in_reach = [&](const fs::path& path) {
    return path.parent_path() == fs::path(field).parent_path() ||
           std::ranges::count(datasets, path.filename(),
                              [](const fs::path& other) { return other.filename(); }) == 1;
  };
  std::vector<Coordinates> all;
  for (const std::string& path : datasets) {
    if (path == field || std::ranges::count(own, "/" + path) > 0) continue;
    if (!holds_numbers(file, path)) continue;
    Coordinates found = {
        .path = path, .direction = {}, .is_attached = std::ranges::count(listed, path) > 0};
    try {
      if (is_bare_dimension(file, path)) continue;
      found.direction = axis_by_attributes(file, path);
    } catch (const InputError&) {
      continue;  // those attributes are no text, so they mean something else
    }
    if (!found.direction) {
      found.direction =
          found.is_attached ? axis_named(fs::path(path).filename()) : coordinate_named(path);
    }
    if (found.direction == kTimeAxis || (!found.direction && !found.is_attached)) continue;
    // Beside a 2D field, a mesh called z is a height. A vector along it shows a vertical slice.
    const bool is_foreign = found.direction >= dimension;
    if (is_foreign && file.shape(path).size() != 1) continue;
    if ((found.is_attached || is_in_reach(path)) && lay_along_field(file, field, found) &&
        (found.is_attached || !is_foreign)) {
      all.push_back(found);
    }
  }
  std::ranges::stable_sort(
      all, {}, [](const Coordinates& one) { return std::pair(!one.direction, !one.is_attached); });
  return all;
}

std::vector<double> line_of(const DataGroup& file, const std::string& path, std::size_t axis,
                            bool at_last_corner) {
  Block line = {.whole = file.shape(path), .start = {}, .size = {}};
  for (std::size_t i = 0; i < line.whole.size(); ++i) {
    line.start.push_back(at_last_corner && i != axis ? line.whole[i] - 1 : 0);
    line.size.push_back(i == axis ? line.whole[i] : 1);
  }
  std::vector<double> values(line.whole[axis]);
  file.read(path, line, values.data());
  return values;
}

}  // namespace binodal

// The coordinates that a file gives a field, other than as its dimensions' own.
#pragma once

#include <binodal/data_file.hpp>
#include <optional>

namespace binodal {

inline constexpr int kTimeAxis = 3;

/// 0 for x, X, nx, xc, x_centre, dim_x and the like; kTimeAxis for t and time.
std::optional<int> axis_named(const std::string& name);
/// Whether it is a name such as xarray and netCDF make up for an axis that has none.
bool is_made_up(const std::string& name);

// The rest is collective.
bool holds_numbers(const DataGroup& file, const std::string& path);
/// netCDF's stand-in for the coordinates of a dimension that has none.
bool is_bare_dimension(const DataGroup& file, const std::string& path);
/// What a dataset's attributes say that it is a coordinate of.
std::optional<int> axis_by_attributes(const DataGroup& file, const std::string& path);

/// A vector, or a mesh that changes along one of its axes.
struct Coordinates {
  std::string path;
  std::optional<int> direction;  ///< x, y or z
  bool is_attached;              ///< to the field, and not just in its file
  Index size = 0;
  std::size_t changing = 0;                    ///< its own axis
  std::optional<std::size_t> field_axis = {};  ///< none if several could be it
};

/// Those that the field's attribute `coordinates` lists, that lie along its dimensions, or that are
/// just called x, y or z; the surest first. Throws an InputError for a curved mesh.
std::vector<Coordinates> coordinates_of(const DataGroup& file, const std::string& field,
                                        int dimension);

/// The stored numbers along one axis of a dataset, from its first corner or towards its last.
std::vector<double> line_of(const DataGroup& file, const std::string& path, std::size_t axis,
                            bool at_last_corner = false);

}  // namespace binodal

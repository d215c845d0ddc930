// How a dataset's axes lie on the grid's, by their names, their coordinates and its origin.
#pragma once

#include <binodal/data_file.hpp>
#include <optional>

namespace binodal {

struct FieldAxis {
  Index size;
  std::string name = {};
  std::string coordinates = {};   ///< the path of a dataset, if there is one
  std::size_t changing = 0;       ///< the axis of that dataset along which they change
  std::optional<int> along = {};  ///< the grid's axis; none for one of a single entry
  bool descends = false;
  std::optional<double> origin = {};  ///< the least coordinate, in steps between two
};

struct FieldAxes {
  std::vector<FieldAxis> axes;  ///< slowest first
  std::vector<std::string> warnings;
};

/// Collective. Throws an InputError if the dataset is no field on the grid. The first axis of a
/// snapshot is known to be z, y or x.
FieldAxes field_axes(const DataGroup& file, const std::string& dataset, const Grid& grid,
                     bool is_snapshot);

}  // namespace binodal

// Fields on the grid, from an HDF5 file of any origin. docs/files.md says what is honoured.
#pragma once

#include <binodal/context.hpp>
#include <binodal/data_file.hpp>
#include <map>
#include <set>

namespace binodal {

/// Every call is collective. What cannot be honoured is an InputError, or a warning of the run.
class FieldFile {
 public:
  /// Opens the file that `setting` names. Its fields are in the one group that has the dataset
  /// `main_field`, or else at its root.
  FieldFile(const ModuleContext& context, const Setting<std::filesystem::path>& setting,
            const std::string& main_field);

  [[nodiscard]] bool contains(const std::string& name) const;
  /// Whether a run of Binodal has written it.
  [[nodiscard]] bool is_snapshot() const;
  /// Sets `field`, over Grid::local, to a dataset's values in `unit`, which it has if it names
  /// none; an empty `unit` takes any. A solid cell may lack its value.
  void read(const std::string& name, const std::string& unit, double* field);
  /// The datasets that are as large as a field and have not been read, apart from coordinates.
  [[nodiscard]] std::vector<std::string> unread() const;

 private:
  void find_group(const std::string& main_field);
  void compare_grids() const;
  void compare_origins(const std::string& name, int axis, double origin);

  Settings& settings_;
  const Grid& grid_;
  std::string setting_;
  DataFile file_;
  std::vector<std::string> datasets_;
  std::string group_;  ///< empty, or with a slash at its end
  std::set<std::string> read_;
  std::map<int, std::pair<std::string, double>> origins_;  ///< axis -> the first field's, in cells
};

}  // namespace binodal

// HDF5 files that all ranks read or write together. Every call is collective, takes the same names
// and attributes on every rank, and on failure throws on every rank.
#pragma once

#include <binodal/grid.hpp>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace binodal {

/// The version of the formats in docs/files.md.
inline constexpr std::int64_t kFormatVersion = 1;

/// An array's extents, slowest first as in NumPy: (z, y, x).
using Shape = std::vector<Index>;

/// This rank's part of a distributed array. A zero in `size` means that it has none.
struct Block {
  Shape whole;
  Shape start;
  Shape size;
};

/// Grid::local as a part of a field of shape (z, y, x), (y, x) or (x).
Block local_block(const Grid& grid);

enum class Precision { kDouble, kSingle };

/// How numbers are stored in a file.
struct NumberType {
  bool is_integer;
  bool is_signed;
  int bytes;
};

/// What a file says of one axis of a dataset. Either part may be empty.
struct AxisLabel {
  std::string name;
  std::string scale;  ///< the path of its dimension scale, which is netCDF's coordinate variable
};

using Attribute =
    std::variant<std::int64_t, double, std::string, std::vector<std::int64_t>, std::vector<double>>;

/// A group of a DataFile, which must outlive it. Reading throws InputError, writing Error.
class DataGroup {
 public:
  [[nodiscard]] DataGroup add_group(const std::string& name) const;
  [[nodiscard]] DataGroup group(const std::string& name) const;
  /// Whether there is a group or dataset of that name.
  [[nodiscard]] bool contains(const std::string& name) const;
  /// The names of the datasets, in alphabetical order; in a group below this one, "group/name".
  [[nodiscard]] std::vector<std::string> datasets() const;
  [[nodiscard]] Shape shape(const std::string& dataset) const;
  [[nodiscard]] Precision precision(const std::string& dataset) const;
  /// Of a dataset, or of one of its attributes.
  [[nodiscard]] NumberType number_type(const std::string& dataset,
                                       const std::string& attribute = {}) const;
  /// One for each axis, slowest first.
  [[nodiscard]] std::vector<AxisLabel> axis_labels(const std::string& dataset) const;

  /// Writes a distributed array. `unit`, unless empty, becomes its attribute `units`.
  void write(const std::string& name, const Block& block, const double* values,
             const std::string& unit = {}, Precision precision = Precision::kDouble) const;
  /// Writes a small array that is equal on all ranks, and may be empty. It is flat without `shape`.
  void write(const std::string& name, std::span<const double> values, const std::string& unit = {},
             const Shape& shape = {}) const;
  void write(const std::string& name, std::span<const std::int64_t> values) const;

  /// Shows one to three datasets of this group as one of shape (..., 3), with zeros for the missing
  /// components. It is a virtual dataset, and takes no space.
  void add_vector(const std::string& name, const std::vector<std::string>& components) const;

  /// Reads a part of any numeric dataset, however it is stored. Its shape must be `block.whole`.
  void read(const std::string& name, const Block& block, double* values) const;
  /// Gives every rank the whole of a small dataset, flattened.
  [[nodiscard]] std::vector<double> read(const std::string& name) const;
  [[nodiscard]] std::vector<std::int64_t> read_integers(const std::string& name) const;

  // Attributes of this group, or of its member `of`.
  void set_attribute(const std::string& name, const Attribute& value,
                     const std::string& of = ".") const;
  [[nodiscard]] bool has_attribute(const std::string& name, const std::string& of = ".") const;
  /// T is one of the types of Attribute.
  template <class T>
  [[nodiscard]] T attribute(const std::string& name, const std::string& of = ".") const {
    return std::get<T>(read_attribute(name, of, Attribute(std::in_place_type<T>)));
  }

 protected:
  struct File;
  DataGroup(File* file, std::string path) : file_(file), path_(std::move(path)) {}

 private:
  friend class DataFile;
  [[nodiscard]] Attribute read_attribute(const std::string& name, const std::string& of,
                                         Attribute prototype) const;

  File* file_;
  std::string path_;
};

/// A file, and its root group.
class DataFile : public DataGroup {
 public:
  /// Starts a file under a temporary name, with the root attributes `format_version` and
  /// `binodal_version`. Nothing appears at `path` until commit().
  static DataFile create(const std::filesystem::path& path, MPI_Comm comm);
  /// Opens a file for reading, without locking it. Refuses a newer `format_version`.
  static DataFile open(const std::filesystem::path& path, MPI_Comm comm);

  DataFile(DataFile&&) noexcept;
  DataFile& operator=(DataFile&&) = delete;
  /// Removes a created file that was not committed.
  ~DataFile();

  /// Sets the root attributes `cells`, `length`, `spacing`, `periodic` and `cell_volume`.
  void describe(const Grid& grid) const;
  /// Closes the file, waits for the disk and renames it, so that a reader sees all of it or none.
  void commit();

 private:
  explicit DataFile(std::unique_ptr<File> file);
  std::unique_ptr<File> owned_;
};

}  // namespace binodal

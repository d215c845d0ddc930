#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/field_file.hpp>
#include <cmath>
#include <fstream>

#include "base/text.hpp"
#include "files/disk.hpp"
#include "files/field_axes.hpp"
#include "files/field_values.hpp"
#include "files/hdf5.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

/// Names LAMMPS's profiles and the older formats of netCDF and MATLAB, which are not HDF5.
DataFile open_fields(const fs::path& path, MPI_Comm comm) {
  on_first_rank(comm, [&] {
    std::error_code unreadable;
    if (!fs::is_regular_file(path, unreadable)) return;
    std::string start(1024, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (start.starts_with("CDF")) {
      throw InputError(path.string() +
                       " is netCDF-3, which is not HDF5. Write it with format='NETCDF4', or "
                       "convert it with nccopy -k nc4");
    }
    if (start.starts_with("MATLAB 5.0")) {
      throw InputError(path.string() + " is a MAT-file that is not HDF5. Save it with -v7.3");
    }
    if (start.starts_with("# Chunk-averaged") || (start.find("# Chunk ") != std::string::npos &&
                                                  start.find("Ncount") != std::string::npos)) {
      throw InputError(path.string() +
                       " is from LAMMPS's fix ave/chunk, which states neither its units nor its "
                       "axes. Convert it with `binodal lammps " +
                       path.string() + " start.h5 --case CASE --units STYLE --axes z`");
    }
  });
  return DataFile::open(path, comm);
}

std::string last_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

Block block_of(const std::vector<FieldAxis>& axes, const Box& box) {
  Block block;
  for (const FieldAxis& axis : axes) {
    const Index start = axis.along ? box.start[*axis.along] : 0;
    const Index size = axis.along ? box.size[*axis.along] : 1;
    block.whole.push_back(axis.size);
    block.start.push_back(axis.descends ? axis.size - start - size : start);
    block.size.push_back(size);
  }
  return block;
}

/// Where a cell of the box lies in its block.
Index offset_in_block(const std::vector<FieldAxis>& axes, const Box& box, const Index3& cell) {
  Index offset = 0;
  for (const FieldAxis& axis : axes) {
    if (!axis.along) continue;
    const Index size = box.size[*axis.along];
    const Index index = cell[*axis.along] - box.start[*axis.along];
    offset = offset * size + (axis.descends ? size - 1 - index : index);
  }
  return offset;
}

std::string cell_text(const Index3& cell, int dimension) {
  std::vector<std::string> indices(dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    indices[axis] = kAxisNames[axis] + (" = " + std::to_string(cell[axis]));
  }
  return joined(indices, ", ");
}

}  // namespace

FieldFile::FieldFile(const ModuleContext& context, const Setting<fs::path>& setting,
                     const std::string& main_field)
    : settings_(context.settings),
      grid_(context.grid),
      setting_(setting.name()),
      file_(open_fields(settings_[setting], grid_.comm)),
      datasets_(file_.datasets()) {
  if (file_.has_attribute("binodal_version") && file_.contains("conserved")) {
    settings_.refuse(setting_,
                     "it is a checkpoint, which is for `binodal resume`. Take a snapshot from "
                     "fields/ beside it");
  }
  find_group(main_field);
  compare_grids();
}

void FieldFile::find_group(const std::string& main_field) {
  if (file_.contains(main_field)) return;
  std::vector<std::string> found;
  std::ranges::copy_if(datasets_, std::back_inserter(found),
                       [&](const std::string& path) { return last_name(path) == main_field; });
  if (found.size() > 1) {
    settings_.refuse(setting_, "several groups have a " + main_field + ": " + joined(found, ", ") +
                                   ". Save one of them in a file of its own");
  }
  if (!found.empty()) group_ = found[0].substr(0, found[0].size() - main_field.size());
}

bool FieldFile::contains(const std::string& name) const { return file_.contains(group_ + name); }

bool FieldFile::is_snapshot() const {
  return file_.has_attribute("binodal_version") && file_.has_attribute("cells");
}

void FieldFile::compare_grids() const {
  const auto by_axis = [&](const char* name) {
    std::vector<double> values;
    if (!is_snapshot() || !file_.has_attribute(name)) return values;
    values = file_.attribute<std::vector<double>>(name);
    values.resize(std::min<std::size_t>(values.size(), grid_.dimension));
    return values;
  };
  for (int axis = 0; const double length : by_axis("length")) {
    if (std::abs(length / grid_.length[axis] - 1) > 1e-6) {
      settings_.warn(setting_, "its box is " + rounded(length, 7) + " cm along " +
                                   kAxisNames[axis] + ", and grid.length has " +
                                   rounded(grid_.length[axis], 7) +
                                   " cm, so the fields are stretched");
    }
    ++axis;
  }
  for (int axis = 0; const double periodic : by_axis("periodic")) {
    if ((periodic != 0) != grid_.periodic[axis]) {
      settings_.warn(setting_, std::string("its box is ") + (periodic != 0 ? "" : "not ") +
                                   "periodic along " + kAxisNames[axis] + ", unlike boundary." +
                                   kAxisNames[axis]);
    }
    ++axis;
  }
}

void FieldFile::compare_origins(const std::string& name, int axis, double origin) {
  const bool is_on_faces = name.starts_with("face_") && name.ends_with(kAxisNames[axis]);
  if (is_on_faces && !origins_.contains(axis)) return;
  const auto& [first, its_origin] = origins_.try_emplace(axis, name, origin).first->second;
  if (std::abs(origin - its_origin) < 0.01) return;
  if (is_on_faces && std::abs(origin - its_origin - 0.5) < 0.01) return;
  settings_.warn(setting_, name + " lies " + rounded(origin - its_origin, 3) + " cells from " +
                               first + " along " + kAxisNames[axis] +
                               ", and is taken at the same places");
}

void FieldFile::read(const std::string& name, const std::string& unit, double* field) {
  const std::string path = group_ + name;
  if (!contains(name)) {
    constexpr std::size_t kMostListed = 12;
    std::vector<std::string> listed = datasets_;
    if (listed.size() > kMostListed) {
      listed.resize(kMostListed);
      listed.emplace_back("...");
    }
    settings_.refuse(setting_, "it has no dataset " + path + "; it has " +
                                   (listed.empty() ? "none" : joined(listed, ", ")));
  }
  read_.insert(path);
  try {
    const ValueCoding coding(file_, path, unit);
    for (const std::string& warning : coding.warnings()) settings_.warn(setting_, warning);
    const FieldAxes found = field_axes(file_, path, grid_, is_snapshot());
    for (const std::string& warning : found.warnings) settings_.warn(setting_, warning);
    for (const FieldAxis& axis : found.axes) {
      read_.insert(axis.coordinates);
      if (axis.origin) compare_origins(name, *axis.along, *axis.origin);
    }
    std::vector<double> stored;
    collectively(grid_.comm, [&] { stored.resize(grid_.local.count()); });
    file_.read(path, block_of(found.axes, grid_.local), stored.data());
    collectively(grid_.comm, [&] {
      grid_.local.for_each([&](const Index3& cell, Index offset) {
        const double number = stored[offset_in_block(found.axes, grid_.local, cell)];
        if (const char* flaw = coding.flaw(number); flaw != nullptr && !grid_.is_solid(offset)) {
          throw InputError("the cell " + cell_text(cell, grid_.dimension) +
                           " is missing: it holds " + rounded(number, 6) + ", which is " + flaw);
        }
        field[offset] = coding.value(number);
      });
    });
  } catch (const InputError& error) {
    settings_.refuse(setting_, "the dataset " + path + ": " + error.what());
  }
}

std::vector<std::string> FieldFile::unread() const {
  const std::set<std::string> coordinates = {"x", "y", "z"};
  std::vector<std::string> names;
  for (const std::string& path : datasets_) {
    if (read_.contains(path) || coordinates.contains(lower_case(last_name(path))) ||
        file_.has_attribute("CLASS", path)) {  // as a dimension scale has
      continue;
    }
    try {
      const Index size = product(file_.shape(path));
      if (size < grid_.count()) continue;
      names.push_back(path.starts_with(group_) ? path.substr(group_.size()) : "/" + path);
    } catch (const InputError&) {
      continue;  // it holds no numbers
    }
  }
  return names;
}

}  // namespace binodal

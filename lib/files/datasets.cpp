// The groups and datasets of an HDF5 file.
#include <algorithm>
#include <array>
#include <binodal/error.hpp>

#include "base/text.hpp"
#include "files/hdf5.hpp"

namespace binodal {
namespace {

std::string shape_text(const Shape& shape) {
  std::vector<std::string> extents;
  for (const Index extent : shape) extents.push_back(std::to_string(extent));
  return "(" + joined(extents, ", ") + ")";
}

Handle select(const Block& block) {
  Handle space = make_space(block.whole);
  if (block.start.size() != block.whole.size() || block.size.size() != block.whole.size()) {
    throw Error("a block's start and size must have as many entries as its shape");
  }
  if (product(block.size) == 0) {
    check_hdf5(H5Sselect_none(space));
  } else {
    const std::vector<hsize_t> start(block.start.begin(), block.start.end());
    const std::vector<hsize_t> size(block.size.begin(), block.size.end());
    check_hdf5(
        H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, size.data(), nullptr));
  }
  return space;
}

/// Whether every rank's block is one run of bytes in the file.
bool all_contiguous(const Block& block, MPI_Comm comm) {
  const bool none = product(block.size) == 0;
  int contiguous = static_cast<int>(
      none || std::equal(block.size.begin() + 1, block.size.end(), block.whole.begin() + 1));
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &contiguous, 1, MPI_INT, MPI_LAND, comm));
  return contiguous != 0;
}

void write_block(hid_t file, const std::string& path, const Block& block, hid_t type,
                 const void* values, bool gather) {
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check_hdf5(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  check_hdf5(H5Pset_obj_track_times(creation, false));
  const Handle dataset(H5Dcreate2(file, path.c_str(), type, make_space(block.whole), H5P_DEFAULT,
                                  creation, H5P_DEFAULT));
  if (product(block.whole) == 0) return;
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  if (gather) check_hdf5(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
  const double nothing = 0;  // HDF5 wants an address even from a rank without data
  check_hdf5(H5Dwrite(dataset, type, make_space(block.size), select(block), transfer,
                      values != nullptr ? values : &nothing));
}

/// All of an array on rank 0, and none of it on the others.
Block first_rank_block(const Shape& shape, MPI_Comm comm) {
  const Shape zeros(shape.size(), 0);
  return {shape, zeros, rank_in(comm) == 0 ? shape : zeros};
}

Handle open_numbers(hid_t file, const std::string& path) {
  const hid_t id = H5Dopen2(file, path.c_str(), H5P_DEFAULT);
  if (id < 0) throw Error("there is no such dataset");
  Handle dataset(id);
  const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(dataset)));
  if (kind != H5T_FLOAT && kind != H5T_INTEGER) throw Error("it does not hold real numbers");
  return dataset;
}

/// HDF5's own message only names the folder in which it has looked for a plug-in.
void refuse_missing_filter(hid_t dataset) {
  const Handle creation(H5Dget_create_plist(dataset));
  for (int n = 0; n < H5Pget_nfilters(creation); ++n) {
    std::array<char, 256> title = {};
    const H5Z_filter_t filter = check_hdf5(H5Pget_filter2(creation, n, nullptr, nullptr, nullptr,
                                                          title.size(), title.data(), nullptr));
    if (H5Zfilter_avail(filter) > 0) continue;
    std::string name = title.data();
    name = name.substr(0, name.find(';'));  // a web address may follow
    throw Error("it is compressed with " + (name.empty() ? "" : quoted_text(name) + ", ") +
                "filter " + std::to_string(filter) +
                ", which this HDF5 lacks. Write it with gzip (zlib) or without compression, or "
                "set HDF5_PLUGIN_PATH to a folder with that filter");
  }
}

void read_values(hid_t dataset, hid_t type, hid_t memory, hid_t selection, void* values) {
  try {
    check_hdf5(H5Dread(dataset, type, memory, selection, H5P_DEFAULT, values));
  } catch (const Error&) {
    refuse_missing_filter(dataset);
    throw;
  }
}

template <class T>
std::vector<T> read_whole(hid_t file, const std::string& path, hid_t type) {
  const Handle dataset = open_numbers(file, path);
  std::vector<T> values(product(shape_of_space(Handle(H5Dget_space(dataset)))));
  if (!values.empty()) read_values(dataset, type, H5S_ALL, H5S_ALL, values.data());
  return values;
}

}  // namespace

DataGroup DataGroup::add_group(const std::string& name) const {
  const std::string path = path_ + name;
  file_->add(path, 0, [&] {
    const Handle group(H5Gcreate2(file_->id, path.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  });
  return {file_, path + "/"};
}

DataGroup DataGroup::group(const std::string& name) const {
  const std::string path = path_ + name;
  file_->access(path, [&] { const Handle group(H5Gopen2(file_->id, path.c_str(), H5P_DEFAULT)); });
  return {file_, path + "/"};
}

bool DataGroup::contains(const std::string& name) const {
  const std::string path = path_ + name;
  bool found = false;
  file_->access(path,
                [&] { found = check_hdf5(H5Lexists(file_->id, path.c_str(), H5P_DEFAULT)) > 0; });
  return found;
}

std::vector<std::string> DataGroup::datasets() const {
  std::vector<std::string> names;
  file_->access(path_, [&] {
    const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    };
    const Handle group(H5Gopen2(file_->id, (path_ + ".").c_str(), H5P_DEFAULT));
    check_hdf5(H5Lvisit(group, H5_INDEX_NAME, H5_ITER_INC, collect, &names));
    std::erase_if(names, [&](const std::string& name) {
      const hid_t object = H5Oopen(group, name.c_str(), H5P_DEFAULT);  // a link may lead nowhere
      return object < 0 || H5Iget_type(Handle(object)) != H5I_DATASET;
    });
  });
  return names;
}

Shape DataGroup::shape(const std::string& dataset) const {
  const std::string path = path_ + dataset;
  Shape result;
  file_->access(
      path, [&] { result = shape_of_space(Handle(H5Dget_space(open_numbers(file_->id, path)))); });
  return result;
}

Precision DataGroup::precision(const std::string& dataset) const {
  const std::string path = path_ + dataset;
  std::size_t bytes = 0;
  file_->access(path,
                [&] { bytes = H5Tget_size(Handle(H5Dget_type(open_numbers(file_->id, path)))); });
  return bytes < sizeof(double) ? Precision::kSingle : Precision::kDouble;
}

void DataGroup::write(const std::string& name, const Block& block, const double* values,
                      const std::string& unit, Precision precision) const {
  // A conversion inside HDF5 would turn the collective write into many small ones.
  const bool single = precision == Precision::kSingle;
  std::vector<float> narrowed;
  if (single) {
    collectively(file_->comm, [&] { narrowed.assign(values, values + product(block.size)); });
  }
  const bool gather = !all_contiguous(block, file_->comm);
  file_->add(path_ + name, product(block.whole) * (single ? 4 : 8), [&] {
    write_block(file_->id, path_ + name, block, single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
                single ? static_cast<const void*>(narrowed.data()) : values, gather);
  });
  if (!unit.empty()) set_attribute("units", unit, name);
}

void DataGroup::write(const std::string& name, std::span<const double> values,
                      const std::string& unit, const Shape& shape) const {
  const Shape whole = shape.empty() ? Shape{std::ssize(values)} : shape;
  file_->access(path_ + name, [&] {
    if (rank_in(file_->comm) == 0 && product(whole) != std::ssize(values)) {
      throw Error(std::to_string(values.size()) + " values do not fill " + shape_text(whole));
    }
  });
  write(name, first_rank_block(whole, file_->comm), values.data(), unit);
}

void DataGroup::write(const std::string& name, std::span<const std::int64_t> values) const {
  file_->add(path_ + name, std::ssize(values) * 8, [&] {
    write_block(file_->id, path_ + name, first_rank_block({std::ssize(values)}, file_->comm),
                H5T_NATIVE_INT64, values.data(), false);
  });
}

void DataGroup::add_vector(const std::string& name,
                           const std::vector<std::string>& components) const {
  const Shape field = shape(components.at(0));
  const bool single = precision(components[0]) == Precision::kSingle;
  Block column = {field, Shape(field.size() + 1, 0), field};
  column.whole.push_back(3);
  column.size.push_back(1);
  file_->add(path_ + name, 4096, [&] {  // a heap of this size holds the mapping
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    check_hdf5(H5Pset_obj_track_times(creation, false));
    for (const std::string& component : components) {
      check_hdf5(H5Pset_virtual(creation, select(column), ".", ("/" + path_ + component).c_str(),
                                make_space(field)));
      ++column.start.back();
    }
    const Handle dataset(H5Dcreate2(file_->id, (path_ + name).c_str(),
                                    single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
                                    make_space(column.whole), H5P_DEFAULT, creation, H5P_DEFAULT));
  });
}

void DataGroup::read(const std::string& name, const Block& block, double* values) const {
  file_->access(path_ + name, [&] {
    const Handle dataset = open_numbers(file_->id, path_ + name);
    const Shape found = shape_of_space(Handle(H5Dget_space(dataset)));
    if (found != block.whole) {
      throw Error("its shape is " + shape_text(found) + ", not " + shape_text(block.whole));
    }
    if (product(block.size) == 0) return;
    read_values(dataset, H5T_NATIVE_DOUBLE, make_space(block.size), select(block), values);
  });
}

std::vector<double> DataGroup::read(const std::string& name) const {
  std::vector<double> values;
  file_->access(path_ + name,
                [&] { values = read_whole<double>(file_->id, path_ + name, H5T_NATIVE_DOUBLE); });
  return values;
}

std::vector<std::int64_t> DataGroup::read_integers(const std::string& name) const {
  std::vector<std::int64_t> values;
  file_->access(path_ + name, [&] {
    values = read_whole<std::int64_t>(file_->id, path_ + name, H5T_NATIVE_INT64);
  });
  return values;
}

}  // namespace binodal

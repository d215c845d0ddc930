// What an HDF5 file says of a dataset's type and axes.
#include <binodal/error.hpp>

#include "files/hdf5.hpp"

namespace binodal {
namespace {

/// An attribute with one item of variable length for each axis; none if the dataset has no such.
template <class Item, class Use>
void for_each_axis(hid_t dataset, const char* name, hid_t type, std::size_t axes, const Use& use) {
  if (check_hdf5(H5Aexists(dataset, name)) == 0) return;
  const Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT));
  const Handle space(H5Aget_space(attribute));
  if (H5Sget_simple_extent_npoints(space) != static_cast<hssize_t>(axes)) return;
  std::vector<Item> items(axes);
  check_hdf5(H5Aread(attribute, type, static_cast<void*>(items.data())));
  for (std::size_t axis = 0; axis < axes; ++axis) use(axis, items[axis]);
#if H5_VERSION_GE(1, 12, 0)
  check_hdf5(H5Treclaim(type, space, H5P_DEFAULT, static_cast<void*>(items.data())));
#else
  check_hdf5(H5Dvlen_reclaim(type, space, H5P_DEFAULT, static_cast<void*>(items.data())));
#endif
}

std::string path_of(hid_t object) {
  std::string path(check_hdf5(H5Iget_name(object, nullptr, 0)), '\0');
  check_hdf5(H5Iget_name(object, path.data(), path.size() + 1));
  return path;
}

void read_scales(hid_t dataset, std::vector<AxisLabel>& labels) {
  const Handle type(H5Tvlen_create(H5T_STD_REF_OBJ));
  for_each_axis<hvl_t>(
      dataset, "DIMENSION_LIST", type, labels.size(), [&](std::size_t axis, const hvl_t& scales) {
        if (scales.len == 0) return;
        const hid_t scale = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, scales.p);
        if (scale >= 0) labels[axis].scale = path_of(Handle(scale));
      });
}

void read_names(hid_t dataset, std::vector<AxisLabel>& labels) {
  constexpr const char* kName = "DIMENSION_LABELS";
  if (check_hdf5(H5Aexists(dataset, kName)) == 0) return;
  const Handle type(H5Aget_type(Handle(H5Aopen(dataset, kName, H5P_DEFAULT))));
  if (H5Tis_variable_str(type) <= 0) return;
  for_each_axis<char*>(dataset, kName, type, labels.size(),
                       [&](std::size_t axis, const char* name) {
                         if (name != nullptr) labels[axis].name = name;
                       });
}

}  // namespace

NumberType DataGroup::number_type(const std::string& dataset, const std::string& attribute) const {
  const std::string path = path_ + dataset;
  NumberType result = {};
  file_->access(path, [&] {
    const Handle object(H5Oopen(file_->id, path.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) != H5I_DATASET) {
      throw Error("it is a group, as a sparse matrix or a structure of MATLAB's is");
    }
    const Handle type(attribute.empty()
                          ? H5Dget_type(object)
                          : H5Aget_type(Handle(H5Aopen(object, attribute.c_str(), H5P_DEFAULT))));
    const H5T_class_t kind = H5Tget_class(type);
    if (kind != H5T_FLOAT && kind != H5T_INTEGER) throw Error("it does not hold real numbers");
    result = {.is_integer = kind == H5T_INTEGER,
              .is_signed = kind == H5T_FLOAT || H5Tget_sign(type) != H5T_SGN_NONE,
              .bytes = static_cast<int>(H5Tget_size(type))};
  });
  return result;
}

std::vector<AxisLabel> DataGroup::axis_labels(const std::string& dataset) const {
  const std::string path = path_ + dataset;
  std::vector<AxisLabel> labels(shape(dataset).size());
  file_->access(path, [&] {
    const Handle opened(H5Dopen2(file_->id, path.c_str(), H5P_DEFAULT));
    read_scales(opened, labels);
    read_names(opened, labels);
  });
  return labels;
}

}  // namespace binodal

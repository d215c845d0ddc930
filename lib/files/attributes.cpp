// The attributes of an HDF5 file.
#include <binodal/error.hpp>
#include <type_traits>

#include "files/hdf5.hpp"

namespace binodal {
namespace {

/// Variable-length UTF-8, which h5py reads as `str`.
Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check_hdf5(H5Tset_size(type, H5T_VARIABLE));
  check_hdf5(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

template <class Number>
hid_t number_type() {
  return std::is_integral_v<Number> ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
}

/// Writes each type of Attribute.
struct Writer {
  hid_t object;
  const std::string& name;

  void put(hid_t type, const Shape& shape, const void* values) const {
    if (check_hdf5(H5Aexists(object, name.c_str())) > 0) {
      check_hdf5(H5Adelete(object, name.c_str()));
    }
    const Handle attribute(
        H5Acreate2(object, name.c_str(), type, make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
    if (product(shape) > 0) check_hdf5(H5Awrite(attribute, type, values));
  }
  void operator()(const std::string& text) const {
    const char* characters = text.c_str();
    put(text_type(), {}, static_cast<const void*>(&characters));
  }
  template <class Number>
  void operator()(const std::vector<Number>& values) const {
    put(number_type<Number>(), {std::ssize(values)}, values.data());
  }
  template <class Number>
  void operator()(Number value) const {
    put(number_type<Number>(), {}, &value);
  }
};

/// Reads each type of Attribute.
struct Reader {
  hid_t attribute;

  [[nodiscard]] Index count() const {
    return check_hdf5(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))));
  }
  void operator()(std::string& text) const {
    const Handle type(H5Aget_type(attribute));
    if (count() == 0) return;  // netCDF's empty text
    if (H5Tget_class(type) != H5T_STRING || count() != 1) throw Error("it is not a text");
    if (check_hdf5(H5Tis_variable_str(type)) > 0) {
      char* characters = nullptr;
      check_hdf5(H5Aread(attribute, type, static_cast<void*>(&characters)));
      const std::unique_ptr<char, decltype(&H5free_memory)> owner(characters, H5free_memory);
      text = characters != nullptr ? characters : "";
    } else {
      text.assign(H5Tget_size(type) + 1, '\0');
      check_hdf5(H5Aread(attribute, type, text.data()));
      text.resize(text.find('\0'));
    }
  }
  template <class Number>
  void operator()(std::vector<Number>& values) const {
    values.resize(count());
    if (!values.empty()) check_hdf5(H5Aread(attribute, number_type<Number>(), values.data()));
  }
  template <class Number>
  void operator()(Number& value) const {
    if (count() != 1) throw Error("it is not a single number");
    check_hdf5(H5Aread(attribute, number_type<Number>(), &value));
  }
};

}  // namespace

void DataGroup::set_attribute(const std::string& name, const Attribute& value,
                              const std::string& of) const {
  // Twice the content: HDF5's heaps grow by doubling.
  const auto room = [](const auto& content) -> Index {
    if constexpr (std::is_class_v<std::decay_t<decltype(content)>>) {
      return 2 * static_cast<Index>(std::span(content).size_bytes());
    }
    return 0;
  };
  file_->add(name, std::visit(room, value), [&] {
    const Handle object(H5Oopen(file_->id, (path_ + of).c_str(), H5P_DEFAULT));
    std::visit(Writer{object, name}, value);
  });
}

bool DataGroup::has_attribute(const std::string& name, const std::string& of) const {
  bool found = false;
  file_->access(name, [&] {
    const std::string object = path_ + of;
    found = check_hdf5(H5Aexists_by_name(file_->id, object.c_str(), name.c_str(), H5P_DEFAULT)) > 0;
  });
  return found;
}

Attribute DataGroup::read_attribute(const std::string& name, const std::string& of,
                                    Attribute prototype) const {
  file_->access(name, [&] {
    const Handle attribute(
        H5Aopen_by_name(file_->id, (path_ + of).c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
    std::visit(Reader{attribute}, prototype);
  });
  return prototype;
}

}  // namespace binodal

#include "files/hdf5.hpp"

#include <binodal/error.hpp>
#include <exception>
#include <numeric>

namespace binodal {

namespace fs = std::filesystem;

void throw_hdf5_error() {
  std::string innermost = "HDF5 gives no reason";
  const auto take_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  static_cast<void>(H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_first, &innermost));
  throw Error(innermost);
}

Handle make_space(const Shape& shape) {
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  return Handle(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
}

Shape shape_of_space(hid_t space) {
  std::vector<hsize_t> extents(check_hdf5(H5Sget_simple_extent_ndims(space)));
  check_hdf5(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

Index product(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies<>());
}

DataGroup::File::File(fs::path path, MPI_Comm comm, bool writable)
    : path(std::move(path)), comm(comm), writable(writable) {
  check_hdf5(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));  // errors are thrown, not printed
  if (writable && size_of(comm) > 1) writers.emplace(comm);
}

DataGroup::File::~File() {
  // Closing is collective, so a rank that has failed alone leaves the file open for the abort.
  if (writers && std::uncaught_exceptions() > 0 && !writers->all_answer()) id.release();
  id = Handle();
  std::error_code ignored;
  if (partial) fs::remove(partial_name(path), ignored);
}

void DataGroup::File::access(const std::string& what, const std::function<void()>& work) const {
  collectively(comm, [&] {
    try {
      work();
    } catch (const Error& error) {
      const std::string place = (what.empty() ? "" : "'" + what + "' in ") + path.string();
      if (writable) throw Error("cannot write " + place + ": " + error.what());
      throw InputError("cannot read " + place + ": " + error.what());
    }
  });
}

void DataGroup::File::reserve(Index bytes) {
  constexpr Index kHeader = 2048;     // more than an object's own metadata
  constexpr Index kSlack = 32 << 10;  // for HDF5's heaps and indices, which grow in jumps
  if (!writable) throw Error("cannot write " + path.string() + ": it is open for reading");
  used += bytes + kHeader;
  if (used + kSlack <= reserved) return;
  const Index wanted = used + 2 * kSlack;
  on_first_rank(comm, [&] {
    if (partial) partial->reserve(reserved, wanted - reserved);
  });
  reserved = wanted;
}

void DataGroup::File::add(const std::string& what, Index bytes, const std::function<void()>& work) {
  reserve(bytes);
  access(what, work);
}

}  // namespace binodal

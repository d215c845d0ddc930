// HDF5's handles and return codes, and the open file behind DataFile and DataGroup.
#pragma once

#include <hdf5.h>

#include <binodal/data_file.hpp>
#include <functional>
#include <optional>
#include <utility>

#include "base/roll_call.hpp"
#include "files/disk.hpp"

namespace binodal {

/// Throws the innermost message on HDF5's error stack.
[[noreturn]] void throw_hdf5_error();

template <class Code>
Code check_hdf5(Code code) {
  if (code < 0) throw_hdf5_error();
  return code;
}

/// Owns an HDF5 identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check_hdf5(id)) {}
  ~Handle() {
    if (id_ >= 0) static_cast<void>(H5Idec_ref(id_));  // a destructor has nobody to report to
  }
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// A scalar, if `shape` is empty.
Handle make_space(const Shape& shape);
Shape shape_of_space(hid_t space);
Index product(const Shape& shape);

// Files are written through MPI-IO. They are read by each rank on its own, so that a bad chunk
// that only one rank meets cannot leave the others waiting inside HDF5.
struct DataGroup::File {
  File(std::filesystem::path path, MPI_Comm comm, bool writable);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  /// Runs `work`; if it fails on any rank, all throw an error that names `what` and the file.
  void access(const std::string& what, const std::function<void()>& work) const;
  /// As access(), once the disk has set aside room for an object with `bytes` of content. HDF5
  /// does not recover from a failed write, and MPI-IO need not report one, so none may happen.
  void add(const std::string& what, Index bytes, const std::function<void()>& work);
  void reserve(Index bytes);

  std::filesystem::path path;
  MPI_Comm comm;
  bool writable;
  std::optional<Descriptor> partial;  ///< on rank 0, until the file is committed
  std::optional<RollCall> writers;    ///< if it is written through MPI-IO
  Index used = 0;                     ///< an upper bound on the file's size
  Index reserved = 0;
  Handle id;
};

}  // namespace binodal

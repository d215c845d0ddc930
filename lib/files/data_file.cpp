// Opening, creating and committing HDF5 files.
#include <fcntl.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/version.hpp>
#include <cstdlib>

#include "files/format.hpp"
#include "files/hdf5.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

Handle unlocked_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  check_hdf5(H5Pset_file_locking(access, false, true));
  return access;
}

void use_mpi_io(hid_t access, const fs::path& path, MPI_Comm comm) {
  // This part of Open MPI 4 copies the path into 256 bytes. HDF5 has no use for what it provides.
  if (path.native().size() > 200) setenv("OMPI_MCA_sharedfp", "^lockedfile", 0);
  check_hdf5(H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL));
}

}  // namespace

Block local_block(const Grid& grid) {
  Block block;
  for (int axis = grid.dimension - 1; axis >= 0; --axis) {
    block.whole.push_back(grid.cells[axis]);
    block.start.push_back(grid.local.start[axis]);
    block.size.push_back(grid.local.size[axis]);
  }
  return block;
}

DataFile::DataFile(std::unique_ptr<File> file)
    : DataGroup(file.get(), ""), owned_(std::move(file)) {}
DataFile::DataFile(DataFile&&) noexcept = default;
DataFile::~DataFile() = default;

DataFile DataFile::create(const fs::path& path, MPI_Comm comm) {
  auto file = std::make_unique<File>(path, comm, true);
  // Rank 0's name, with its process in it: Open MPI names a node-wide semaphore after the file.
  const fs::path partial = from_first_rank(comm, [&] { return partial_name(path).string(); });
  on_first_rank(comm, [&] { file->partial.emplace(partial, O_WRONLY | O_CREAT | O_TRUNC); });
  const auto create_as = [&](const std::string& name) {
    file->add("", 0, [&] {
      const Handle access = unlocked_access();
      // The layout of HDF5 1.8 is smaller than the default, and has checksums on its metadata.
      check_hdf5(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110));
      if (size_of(comm) > 1) use_mpi_io(access, name, comm);
      file->id = Handle(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
    });
  };
  // ROMIO, the MPI-IO of MPICH and its kin, takes what precedes a colon for a kind of file system.
  // Such a name must not match a kind by chance, and may need the generic one in front.
  const bool ambiguous = size_of(comm) > 1 && partial.native().find(':') != std::string::npos;
  try {
    create_as(ambiguous ? "." / partial : partial);
  } catch (const Error&) {
    if (!ambiguous) throw;
    create_as("ufs:" + partial.string());
  }
  file->reserved = 0;  // H5Fcreate has emptied the file

  DataFile result(std::move(file));
  result.set_attribute("format_version", kFormatVersion);
  result.set_attribute("binodal_version", std::string(kVersion));
  return result;
}

DataFile DataFile::open(const fs::path& path, MPI_Comm comm) {
  auto file = std::make_unique<File>(path, comm, false);
  file->access("", [&] {
    std::error_code code;
    if (!fs::is_regular_file(path, code)) throw Error(code ? code.message() : "it is not a file");
    hid_t id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, unlocked_access());
    // HDF5 may refuse that if the program around us has the file open with its locks.
    if (id < 0) id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (id < 0) throw Error("it is unreadable, damaged or not an HDF5 file");
    file->id = Handle(id);
  });
  DataFile result(std::move(file));
  if (result.has_attribute("format_version")) {
    refuse_newer_format(path, result.attribute<std::int64_t>("format_version"));
  }
  return result;
}

void DataFile::describe(const Grid& grid) const {
  const auto integers = [&](const auto& values) {
    return std::vector<std::int64_t>(values.begin(), values.begin() + grid.dimension);
  };
  const auto reals = [&](const Vector3& values) {
    return std::vector<double>(values.begin(), values.begin() + grid.dimension);
  };
  set_attribute("cells", integers(grid.cells));
  set_attribute("length", reals(grid.length));
  set_attribute("spacing", reals(grid.spacing));
  set_attribute("periodic", integers(grid.periodic));
  set_attribute("cell_volume", grid.cell_volume());
}

void DataFile::commit() {
  File& file = *owned_;
  // The MPI-IO driver trims the unused reserve itself; the serial one does not know of it.
  const bool serial = size_of(file.comm) == 1;
  hsize_t size = 0;
  file.access("", [&] {
    check_hdf5(H5Fflush(file.id, H5F_SCOPE_LOCAL));  // under MPI-IO, every rank waits for the disk
    if (serial) check_hdf5(H5Fget_filesize(file.id, &size));
  });
  file.access("", [&] { check_hdf5(H5Fclose(file.id.release())); });
  on_first_rank(file.comm, [&] {
    if (!file.partial) return;
    if (serial) file.partial->truncate(std::min(file.partial->size(), static_cast<Index>(size)));
    file.partial->sync();
    fs::rename(partial_name(file.path), file.path);
    file.partial.reset();
  });
}

}  // namespace binodal

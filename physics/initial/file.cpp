// Fields from an HDF5 file: a snapshot, or any with `density` and `temperature` on the grid.
#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/field_file.hpp>
#include <binodal/initial_state.hpp>
#include <cmath>

namespace binodal {
namespace {

const Setting<std::filesystem::path> kFile{{
    .name = "initial.file",
    .help = "An HDF5, netCDF-4 or MATLAB 7.3 file with the datasets density and temperature, and "
            "optionally velocity_x and so on, of shape (z, y, x) unless it names its axes. A "
            "snapshot is one.",
}};

std::string velocity_name(int axis) { return std::string("velocity_") + kAxisNames[axis]; }

class FromFile final : public InitialState {
 public:
  explicit FromFile(const Context& context) : context_(context), settings_(context.settings) {}

  void fill(const FieldArrays<double>& fields) const override {
    FieldFile file(context_, kFile, "density");
    if (!formula_replaces(settings_, "density")) file.read("density", "g/cm^3", fields.density);
    if (!formula_replaces(settings_, "temperature")) {
      file.read("temperature", "K", fields.temperature);
    }
    for (int axis = 0; axis < context_.grid.dimension; ++axis) {
      fill_velocity(file, axis, fields);
    }
    for (const auto& [name, unit, values] : fields.added) {
      if (file.contains(name)) file.read(name, unit, values);
    }
    warn_of_unread(file);
    if (file.is_snapshot() && settings_.get<bool>("initial.fluctuations")) {
      settings_.warn("initial.fluctuations",
                     "they are added to the snapshot's fields. If its run had noise, the state "
                     "then has them twice");
    }
  }

 private:
  void fill_velocity(FieldFile& file, int axis, const FieldArrays<double>& fields) const {
    const std::string name = velocity_name(axis);
    if (formula_replaces(settings_, name)) return;
    const double uniform = initial_velocity(context_)[axis];
    double* field = fields.velocity[axis];
    const bool on_faces = context_.grid.staggered && file.contains("face_" + name);
    if (on_faces || file.contains(name)) {
      if (on_faces) file.read("face_" + name, "cm/s", fields.face_velocity[axis]);
      file.read(file.contains(name) ? name : "face_" + name, "cm/s", field);
      if (on_faces && file.contains(name)) compare_with_faces(axis, fields);
      if (uniform == 0) return;
      settings_.warn("initial.velocity", "its " + name +
                                             " has no effect, since initial.file has "
                                             "one. To add to that, give initial." +
                                             name + "_formula = " + name + " + ...");
    } else {
      std::fill_n(field, context_.grid.local.count(), uniform);
      if (!file.is_snapshot() || settings_.is_given("initial.velocity")) return;
      settings_.warn(kFile.name(), "this snapshot has no " + name +
                                       ", which is taken as zero. Give initial.velocity if that "
                                       "is meant");
    }
  }

  /// In a snapshot, a cell's velocity is the mean over its two faces. An edit of it would be lost.
  void compare_with_faces(int axis, const FieldArrays<double>& fields) const {
    const Grid& grid = context_.grid;
    const double* faces = fields.face_velocity[axis];
    int differs = 0;
    grid.local.for_each([&](Index3 cell, Index here) {
      --cell[axis];
      if (!grid.local.contains(cell)) return;
      const Index below = grid.local.offset(cell);
      if (grid.is_solid(here) || grid.is_solid(below)) return;
      const double error = fields.velocity[axis][here] - (faces[below] + faces[here]) / 2;
      if (std::abs(error) > 1e-3 * (std::abs(faces[below]) + std::abs(faces[here]))) differs = 1;
    });
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &differs, 1, MPI_INT, MPI_MAX, grid.comm));
    if (differs == 0) return;
    const std::string name = velocity_name(axis);
    settings_.warn(kFile.name(), "its " + name + " is not the mean of its face_" + name +
                                     ", which the staggered scheme takes instead. To start from " +
                                     name + ", remove face_" + name + " from the file");
  }

  /// A snapshot's other datasets follow from those that are read.
  void warn_of_unread(const FieldFile& file) const {
    std::string names;
    for (const std::string& name : file.unread()) {
      const bool is_state = name == "density" || name == "temperature" ||
                            name == velocity_name(0) || name == velocity_name(1) ||
                            name == velocity_name(2);
      const bool lacks_axis =
          name.starts_with("velocity_") && is_state && name.back() - 'x' >= context_.grid.dimension;
      if (!lacks_axis && (is_state || file.is_snapshot())) continue;
      names += (names.empty() ? "" : ", ") + name;
    }
    if (names.empty()) return;
    settings_.warn(kFile.name(), "these datasets are not read: " + names +
                                     ". The state is density, temperature, and velocity_x and so "
                                     "on for each axis of the grid");
  }

  ModuleContext context_;
  Settings& settings_;
};

const Registration<InitialState, FromFile> kFromFile{"file", "The fields in initial.file."};

}  // namespace
}  // namespace binodal

// Fields from an HDF5 file: a snapshot, or any with `density` and `temperature` of the grid's
// shape.
#include <binodal/data_file.hpp>
#include <binodal/initial_state.hpp>

namespace binodal {
namespace {

const Setting<std::filesystem::path> kFile{{
    .name = "initial.file",
    .help = "An HDF5 file with the datasets density and temperature, and optionally velocity_x and "
            "so on, in CGS units and of shape (z, y, x). A snapshot is one.",
}};

class FromFile final : public InitialState {
 public:
  explicit FromFile(const Context& context)
      : grid_(context.grid), path_(context.settings[kFile]), velocity_(initial_velocity(context)) {}

  void fill(const FieldArrays<double>& fields) const override {
    const DataFile file = DataFile::open(path_, grid_.comm);
    const Block block = local_block(grid_);
    file.read("density", block, fields.density);
    file.read("temperature", block, fields.temperature);
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      const std::string name = std::string("velocity_") + kAxisNames[axis];
      if (file.contains(name)) {
        file.read(name, block, fields.velocity[axis]);
      } else {
        std::fill_n(fields.velocity[axis], grid_.local.count(), velocity_[axis]);
      }
    }
  }

 private:
  const Grid& grid_;
  std::filesystem::path path_;
  Vector3 velocity_;
};

const Registration<InitialState, FromFile> kFromFile{"file", "The fields in initial.file."};

}  // namespace
}  // namespace binodal

// Fields from an HDF5 file: a snapshot, or any with `density` and `temperature` of the grid's
// shape.
#include <algorithm>
#include <binodal/data_file.hpp>
#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>

namespace binodal {
namespace {

const Setting<std::filesystem::path> kFile{{
    .name = "initial.file",
    .help = "An HDF5 file with the datasets density and temperature, and optionally velocity_x and "
            "so on, of shape (z, y, x). A snapshot is one.",
}};

/// In CGS, the value that `text` would give to a setting.
double value_as(const std::string& setting, const std::string& text) {
  Settings scratch;
  scratch.assign(setting, text);
  return setting == "initial.velocity" ? scratch.get<std::vector<double>>(setting).front()
                                       : scratch.get<double>(setting);
}

class FromFile final : public InitialState {
 public:
  explicit FromFile(const Context& context)
      : grid_(context.grid), path_(context.settings[kFile]), velocity_(initial_velocity(context)) {}

  void fill(const FieldArrays<double>& fields) const override {
    const DataFile file = DataFile::open(path_, grid_.comm);
    read(file, "density", "initial.density", fields.density);
    read(file, "temperature", "initial.temperature", fields.temperature);
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      const std::string name = std::string("velocity_") + kAxisNames[axis];
      if (file.contains(name)) {
        read(file, name, "initial.velocity", fields.velocity[axis]);
      } else {
        std::fill_n(fields.velocity[axis], grid_.local.count(), velocity_[axis]);
      }
    }
  }

 private:
  /// Converts from the dataset's `units`, if it has any, which must suit the setting `like`.
  void read(const DataFile& file, const std::string& name, const std::string& like,
            double* field) const {
    file.read(name, local_block(grid_), field);
    if (!file.has_attribute("units", name)) return;
    const auto unit = file.attribute<std::string>("units", name);
    try {
      // Two points, because a temperature scale has a zero of its own.
      const double one = value_as(like, "1 " + unit);
      const double scale = value_as(like, "2 " + unit) - one;
      std::for_each_n(field, grid_.local.count(),
                      [&](double& value) { value = value * scale + (one - scale); });
    } catch (const InputError&) {
      throw InputError(path_.string() + ": the dataset " + name + " has the units '" + unit +
                       "', which do not suit it");
    }
  }

  const Grid& grid_;
  std::filesystem::path path_;
  Vector3 velocity_;
};

const Registration<InitialState, FromFile> kFromFile{"file", "The fields in initial.file."};

}  // namespace
}  // namespace binodal

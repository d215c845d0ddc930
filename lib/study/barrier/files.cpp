#include "study/barrier/files.hpp"

#include <algorithm>
#include <binodal/data_file.hpp>

#include "base/text.hpp"
#include "study/barrier/report.hpp"

namespace binodal::barrier {
namespace {

// In the order of Findings::Outcome.
constexpr std::array kOutcomes = {"found", "stable", "unstable", "no_saddle", "not_converged"};

/// Builds a JSON object. Its texts need no escapes.
class Json {
 public:
  static std::string of(double number) { return std::isfinite(number) ? exact(number) : "null"; }
  static std::string of(bool flag) { return flag ? "true" : "false"; }
  static std::string of(const std::string& text) { return '"' + text + '"'; }
  static std::string of(const char* text) { return of(std::string(text)); }
  static std::string of(const Json& object) { return "{" + joined(object.members_, ", ") + "}"; }
  template <class T>
  static std::string of(const std::vector<T>& list) {
    std::vector<std::string> parts(list.size());
    std::ranges::transform(list, parts.begin(), [](const T& one) { return of(one); });
    return "[" + joined(parts, ", ") + "]";
  }

  template <class T>
  Json& add(const std::string& key, const T& value) {
    members_.push_back(of(key) + ": " + of(value));
    return *this;
  }
  [[nodiscard]] std::string file() const { return "{\n " + joined(members_, ",\n ") + "\n}\n"; }

 private:
  std::vector<std::string> members_;
};

std::vector<double> coordinates(const Grid& grid, const Vector3& position) {
  return {position.begin(), position.begin() + grid.dimension};
}

void describe_path(Json& json, const Findings& found, const Path& path) {
  std::vector<double> eigenvalues;
  std::vector<double> translations;
  for (const Mode& mode : path.saddle.modes) {
    (mode.is_translation ? translations : eigenvalues).push_back(mode.eigenvalue);
  }
  json.add("site", found.lowest.site)
      .add("position", coordinates(found.landscape->grid(), found.lowest.position))
      .add("eigenvalues", eigenvalues)
      .add("translation_eigenvalues", translations)
      .add("residual", std::max(path.saddle.climb.residual, path.saddle.climb.holding))
      .add("held", path.saddle.climb.fixed_axes != 0)
      .add("saddle_image", static_cast<double>(path.top))
      .add("foot_image", static_cast<double>(path.foot))
      .add("ends_in_minimum", path.ends_in_minimum);
}

std::string summary_json(const Conditions& conditions, const Findings& found) {
  const Grid& grid = conditions.model.grid();
  Json json;
  json.add("format_version", static_cast<double>(kFormatVersion))
      .add("outcome", kOutcomes.at(found.outcome))
      .add("reason", found.reason)
      .add("converged", found.outcome != Findings::kNotConverged)
      .add("newton_steps", static_cast<double>(found.newton_steps))
      .add("box", conditions.reservoir_potential ? "open" : "closed")
      .add("nucleus", conditions.is_liquid ? "bubble" : "drop")
      .add("temperature", conditions.temperature);
  for (const auto& [name, value] : results_of(conditions, found)) json.add(name, value);
  if (found.metastable) {
    const double density = found.metastable->bulk_density;
    json.add("density", density)
        .add("pressure", found.landscape->eos().pressure(density, conditions.temperature))
        .add("chemical_potential", found.metastable->state.potential);
  }
  if (found.path) describe_path(json, found, *found.path);
  std::vector<Json> attempts;
  for (const Attempt& attempt : found.attempts) {
    attempts.emplace_back()
        .add("site", attempt.site)
        .add("position", coordinates(grid, attempt.position))
        .add("barrier", attempt.barrier);
  }
  return json.add("sites", attempts).file();
}

/// So that it does not depend on the grid, an arc length is that of √∫δρ² dV.
double arc_length(const Grid& grid, const Image& image) {
  return image.arc * std::sqrt(grid.cell_volume());
}

std::string path_table(const Conditions& conditions, const Path& path) {
  const Grid& grid = conditions.model.grid();
  std::string text = csv_line({"image", "arc_length", "free_energy", "free_energy_kT",
                               "excess_mass", "volume", "radius", "extreme_density", "stationary"});
  int number = 0;
  for (const Image& image : path.images) {
    const double energy = image.energy * grid.cell_volume();
    const NucleusSize& size = image.size;
    text += csv_line({std::to_string(number++), exact(arc_length(grid, image)), exact(energy),
                      exact(in_thermal_units(conditions, energy)), exact(size.excess_mass),
                      exact(size.volume), exact(size.radius), exact(size.extreme_density),
                      image.kind == Image::kSlope ? "0" : "1"});
  }
  return text;
}

void write_field(const DataGroup& group, const Grid& grid, const std::string& name, Values values,
                 const std::string& unit, Precision precision = Precision::kDouble) {
  for (Index i = 0; i < grid.local.count(); ++i) values[i] = grid.is_solid(i) ? NAN : values[i];
  group.write(name, local_block(grid), values.data(), unit, precision);
}

DataFile start_file(const std::filesystem::path& path, const Grid& grid) {
  DataFile file = DataFile::create(path, grid.comm);
  file.describe(grid);
  if (grid.solids) file.write("solid", local_block(grid), grid.solids->level.data());
  return file;
}

void write_snapshot(const std::filesystem::path& path, const Landscape& landscape,
                    const Values& searched) {
  const Grid& grid = landscape.grid();
  const Values density = plus(searched, 1, landscape.conditions().density_in_pores);
  const double temperature = landscape.conditions().temperature;
  DataFile file = start_file(path, grid);
  file.set_attribute("step", Count{0});
  file.set_attribute("time", 0.0);
  file.set_attribute("settings", landscape.conditions().settings.to_text());
  Values pressure = density;
  for (double& rho : pressure) rho = rho > 0 ? landscape.eos().pressure(rho, temperature) : 0;
  write_field(file, grid, "density", density, "g/cm^3");
  write_field(file, grid, "temperature", Values(density.size(), temperature), "K");
  write_field(file, grid, "pressure", pressure, "dyn/cm^2");
  for (int axis = 0; axis < grid.dimension; ++axis) {
    write_field(file, grid, std::string("velocity_") + kAxisNames[axis], landscape.zeros(), "cm/s");
  }
  file.commit();
}

void write_images(const std::filesystem::path& file_name, const Conditions& conditions,
                  const Path& path) {
  const Grid& grid = conditions.model.grid();
  DataFile file = start_file(file_name, grid);
  write_field(file, grid, "unstable_mode", path.saddle.modes[0].shape, "");
  const DataGroup densities = file.add_group("density");
  std::vector<std::int64_t> numbers;
  for (std::int64_t n = 0; n < std::ssize(path.images); ++n) {
    if (path.images[n].density.empty()) continue;
    numbers.push_back(n);
    write_field(densities, grid, std::to_string(n),
                plus(path.images[n].density, 1, conditions.density_in_pores), "g/cm^3",
                Precision::kSingle);
  }
  file.write("image", numbers);
  file.commit();
}

}  // namespace

void write_findings(const RunDirectory& directory, const Conditions& conditions,
                    const Findings& found) {
  const Grid& grid = conditions.model.grid();
  if (found.metastable) {
    write_snapshot(directory.path(kMetastableFile), *found.landscape,
                   found.metastable->state.density);
  }
  if (found.path) {
    write_snapshot(directory.path(kSaddleFile), *found.landscape,
                   found.path->saddle.climb.state.density);
    write_images(directory.path(kPathFields), conditions, *found.path);
  }
  on_first_rank(grid.comm, [&] {
    if (found.path) replace_file(directory.path(kPathTable), path_table(conditions, *found.path));
    replace_file(directory.path(kSummaryFile), summary_json(conditions, found));
  });
}

}  // namespace binodal::barrier

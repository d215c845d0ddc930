#include "grid/solid_input.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/field_file.hpp>
#include <cmath>
#include <sstream>

#include "base/text.hpp"

namespace binodal {
namespace {

const Setting<std::string> kFormula{{
    .name = "solid.formula",
    .help = "A cell is solid where this formula of x, y, z and Lx, Ly, Lz in cm is negative. Its "
            "gradient gives the surface's normal, so a distance is best.",
}};
const Setting<std::filesystem::path> kFile{{
    .name = "solid.file",
    .help = "A file like initial.file whose dataset solid is negative in the solid cells. A "
            "snapshot of a run with solids is one, and `binodal solid` makes one from images, "
            "voxels or a height map.",
}};

/// The command that fits solid.file to this grid. `meaning` says how to read its values.
std::string conversion(const ModuleContext& context, const std::string& meaning) {
  const Grid& grid = context.grid;
  std::vector<std::string> cells;
  std::vector<std::string> lengths;
  std::string periodic;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    cells.push_back(std::to_string(grid.cells[axis]));
    lengths.push_back(rounded(grid.length[axis], 12));
    if (grid.periodic[axis]) periodic += kAxisNames[axis];
  }
  const std::filesystem::path given = context.settings[kFile];
  const std::filesystem::path source = given.has_filename() ? given : given.parent_path();
  std::ostringstream command;  // which puts paths in quotes
  command << "\n  binodal solid " << source << ' '
          << source.parent_path() / (source.stem().string() + "-solid.h5")
          << " --cells=" << joined(cells, ",") << " --length=" << joined(lengths, ",")
          << (periodic.empty() ? "" : " --periodic=" + periodic) << ' ' << meaning << '\n';
  return command.str();
}

/// Collective.
std::pair<double, double> range_of_level(const Grid& grid, const std::vector<double>& level) {
  std::array most = {-std::ranges::min(level), std::ranges::max(level)};
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_DOUBLE, MPI_MAX, grid.comm));
  return {-most[0], most[1]};
}

/// Collective.
template <class Test>
bool holds_everywhere(const Grid& grid, const std::vector<double>& level, Test test) {
  int holds = std::ranges::all_of(level, test) ? 1 : 0;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_INT, MPI_MIN, grid.comm));
  return holds != 0;
}

void read_solid_file(const ModuleContext& context, std::vector<double>& level) {
  const std::string choice = "That takes the higher values for solid, and --solid=low the lower";
  try {
    FieldFile(context, kFile, "solid").read("solid", "", level.data());
  } catch (const InputError& error) {
    std::error_code unreadable;
    if (!exists(context.settings[kFile], unreadable)) throw;
    throw InputError(error.what() +
                     (".\nIf it holds images, voxels or a mask, make a solid.file of it with" +
                      conversion(context, "--solid=high") + choice +
                      ". For a height map, give --heights instead."));
  }
  std::ranges::for_each(level, [](double& value) { value = std::clamp(value, -1e100, 1e100); });

  const auto [least, greatest] = range_of_level(context.grid, level);
  const auto is_label = [low = least, high = greatest](double value) {
    return value == low || value == high || value == std::rint(value);
  };
  if (least < 0 || least == greatest || !holds_everywhere(context.grid, level, is_label)) return;
  context.settings.refuse(kFile, "it is a mask with values from " + rounded(least) + " to " +
                                     rounded(greatest) +
                                     ", but only negative ones are solid. Convert it with" +
                                     conversion(context, "--solid=high") + choice);
}

}  // namespace

std::string solids_setting(const Settings& settings) {
  const bool has_formula = settings.is_given(kFormula.name());
  if (!settings.is_given(kFile.name())) return has_formula ? kFormula.name() : "";
  if (has_formula) settings.refuse(kFile, "give either this or " + kFormula.name());
  return kFile.name();
}

std::optional<Formula> solids_formula(const ModuleContext& context) {
  if (solids_setting(context.settings) != kFormula.name()) return std::nullopt;
  return Formula(context, kFormula.name());
}

std::vector<double> read_solid_level(const ModuleContext& context) {
  const Grid& grid = context.grid;
  std::vector<double> level;
  collectively(grid.comm, [&] { level.resize(grid.local.count()); });
  const std::optional<Formula> formula = solids_formula(context);
  if (!formula) {
    read_solid_file(context, level);
    return level;
  }
  collectively(grid.comm, [&] {
    grid.local.for_each([&](const Index3& cell, Index i) {
      const Vector3 position = grid.centre(cell);
      level[i] = (*formula)(position);
      if (!std::isfinite(level[i])) formula->refuse(level[i], position, "");
    });
  });
  return level;
}

void warn_of_rough_normals(const ModuleContext& context, const std::vector<double>& level) {
  if (solids_setting(context.settings) != kFile.name()) return;
  const auto range = range_of_level(context.grid, level);
  const auto is_extreme = [&](double value) {
    return value == range.first || value == range.second;
  };
  if (!holds_everywhere(context.grid, level, is_extreme)) return;
  context.settings.warn(kFile.name(),
                        "it has only two values, so its normals are rough, and the area of a slope "
                        "is off by up to 2% in all and a fifth at single faces. For smooth ones, "
                        "convert it with" +
                            conversion(context, "--solid=low") + "and give the result as " +
                            kFile.name());
}

}  // namespace binodal

#include "grid/grid_settings.hpp"

#include <binodal/error.hpp>
#include <charconv>

#include "base/communicator.hpp"
#include "base/petsc.hpp"
#include "base/text.hpp"
#include "grid/state_fields.hpp"
#include "grid/walls.hpp"
#include "settings/overruled.hpp"

namespace binodal {
namespace {

const Setting<std::vector<Count>> kCells{{
    .name = "grid.cells",
    .help = "Cells along x, y and z. One to three numbers, whose count is the dimension. PETSc's "
            "-da_grid_x, -da_grid_y and -da_grid_z override them.",
    .range = {.low = 1},
}};
const Setting<std::vector<double>> kLength{{
    .name = "grid.length",
    .help = "The extent along each axis of the grid.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<double> kDepth{{
    .name = "grid.depth",
    .help = "The extent of each direction that the grid lacks. It sets the cell's volume, and so "
            "the strength of the noise, which needs it in 1D and 2D.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<std::string> kLayout{{
    .name = "grid.layout",
    .help =
        "The scheme: collocated is the paper's, and staggered has momentum on faces and holds at "
        "any density ratio. A case that uses something which only staggered has gets it by "
        "default.",
    .fallback = "collocated",
    .words = {"collocated", "staggered"},
}};

void check_index_range(const Settings& settings, const std::vector<Count>& cells) {
  check_state_size(settings, cells, StateFields::flow_fields(static_cast<int>(cells.size())));
  // The noise numbers the locations of a plane, and the planes, with 32 bits each.
  const auto locations = [&](std::size_t axis) { return static_cast<double>(cells[axis]) + 1; };
  const double in_plane = locations(0) * (cells.size() == 3 ? locations(1) : 1);
  if (std::max(in_plane, locations(cells.size() - 1)) > 0x1p31) {
    settings.refuse(kCells, "a plane of cells is beyond the index range of 2^31");
  }
}

void ignore_overruled_depth(const RuleContext& model) {
  if (model.grid.dimension == 3) model.ignore({"grid.depth"}, "in 3D");
}
const OverruledSettings kDepthOverruled(ignore_overruled_depth);

}  // namespace

void refuse_grid_size(const Settings& settings, const std::string& reason) {
  try {
    settings.refuse(kCells, reason);
  } catch (const InputError& error) {
    throw GridTooLarge(error.what());
  }
}

void check_state_size(const Settings& settings, std::span<const Count> cells, int fields) {
  double values = fields;
  for (const Count count : cells) values *= static_cast<double>(count);
  if (values <= static_cast<double>(PETSC_MAX_INT)) return;
  refuse_grid_size(settings, "the state would have " + rounded(values) +
                                 " values, beyond the index range of this PETSc (" +
                                 std::to_string(PETSC_MAX_INT) +
                                 "); use fewer cells, or a PETSc with 64-bit indices");
}

std::optional<Index> dmda_option(const std::string& name, int axis, int dimension) {
  const std::string option = "-da_" + name + "_" + kAxisNames[axis];
  std::array<char, 64> buffer{};
  PetscBool given = PETSC_FALSE;
  check_petsc(PetscOptionsGetString(nullptr, nullptr, option.c_str(), buffer.data(), buffer.size(),
                                    &given));
  if (given == PETSC_FALSE) return std::nullopt;
  const std::string text = buffer.data();
  Index value = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), value).ptr;
  if (end != text.data() + text.size() || value < 1) {
    throw InputError(option + " " + text + ": expected a positive whole number");
  }
  if (axis >= dimension && value != 1) {
    throw InputError(option + ": the grid has no " + kAxisNames[axis] + " axis");
  }
  return value;
}

std::string cells_text(const Grid& grid, const std::string& separator) {
  std::vector<std::string> counts(grid.dimension);
  for (int axis = 0; axis < grid.dimension; ++axis) counts[axis] = std::to_string(grid.cells[axis]);
  return joined(counts, separator);
}

Grid read_grid(Settings& settings, MPI_Comm comm) {
  std::vector<Count> cells = settings[kCells];
  const std::vector<double> length = settings[kLength];
  if (cells.empty() || cells.size() > 3) settings.refuse(kCells, "expected one to three numbers");
  if (length.size() != cells.size()) {
    settings.refuse(kLength,
                    "expected as many numbers as grid.cells has, " + std::to_string(cells.size()));
  }

  Grid grid;
  grid.dimension = static_cast<int>(cells.size());
  for (int axis = 0; axis < 3; ++axis) {
    const std::optional<Index> count = dmda_option("grid", axis, grid.dimension);
    if (count && axis < grid.dimension) cells[axis] = *count;
  }
  if (cells != settings[kCells]) settings.set(kCells, cells);
  check_index_range(settings, cells);

  const std::optional<double> depth = settings.find(kDepth);
  grid.has_depth = grid.dimension == 3 || depth.has_value();
  for (int axis = 0; axis < 3; ++axis) {
    grid.cells[axis] = axis < grid.dimension ? cells[axis] : 1;
    grid.length[axis] = axis < grid.dimension ? length[axis] : depth.value_or(1);
    grid.spacing[axis] = grid.length[axis] / static_cast<double>(grid.cells[axis]);
  }
  grid.staggered = settings[kLayout] == "staggered";
  read_walls(settings, grid);
  record_bounded_axes(settings, grid);

  grid.comm = comm;
  grid.rank = rank_in(comm);
  grid.ranks = size_of(comm);
  return grid;
}

}  // namespace binodal

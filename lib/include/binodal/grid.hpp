// The grid, this rank's part of it, and its walls.
#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace binodal {

using Index = std::int64_t;
/// x, y, z. A direction that the grid lacks has one cell.
using Index3 = std::array<Index, 3>;
using Vector3 = std::array<double, 3>;

inline constexpr std::array<const char*, 3> kAxisNames = {"x", "y", "z"};

/// A block of cells. Arrays over it run x fastest, then y, then z.
struct Box {
  Index3 start = {0, 0, 0};
  Index3 size = {1, 1, 1};

  [[nodiscard]] Index count() const { return size[0] * size[1] * size[2]; }
  [[nodiscard]] bool contains(const Index3& cell) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (cell[axis] < start[axis] || cell[axis] >= start[axis] + size[axis]) return false;
    }
    return true;
  }
  /// Where a cell, given by its global indices, lies in an array over the box.
  [[nodiscard]] Index offset(const Index3& cell) const {
    return cell[0] - start[0] + size[0] * (cell[1] - start[1] + size[1] * (cell[2] - start[2]));
  }
  /// The inverse of offset().
  [[nodiscard]] Index3 cell(Index offset) const {
    return {start[0] + offset % size[0], start[1] + offset / size[0] % size[1],
            start[2] + offset / (size[0] * size[1])};
  }
  /// Calls visit(cell, offset) for each cell in order.
  template <class Visit>
  void for_each(Visit&& visit) const {
    Index offset = 0;
    for (Index z = start[2]; z < start[2] + size[2]; ++z) {
      for (Index y = start[1]; y < start[1] + size[1]; ++y) {
        for (Index x = start[0]; x < start[0] + size[0]; ++x) visit(Index3{x, y, z}, offset++);
      }
    }
  }
};

enum Side { kLow = 0, kHigh = 1 };

struct Wall {
  bool slip = false;
  Vector3 velocity = {0, 0, 0};       ///< of a sliding no-slip wall, cm/s
  std::optional<double> temperature;  ///< none unless it is fixed at one value
  bool temperature_varies = false;    ///< it is prescribed by a formula
  double slip_length = 0;             ///< cm, unless it slips freely
};

/// The solid cells of a grid.
struct Solids {
  Index count = 0;                   ///< on all ranks
  std::vector<double> level;         ///< over Grid::local; negative in a solid cell
  std::vector<std::uint8_t> closed;  ///< likewise: bit d is set if the high face along d is closed
};

struct Grid {
  int dimension = 1;
  Index3 cells = {1, 1, 1};
  Vector3 length = {1, 1, 1};   ///< cm; the depth in a direction that the grid lacks
  Vector3 spacing = {1, 1, 1};  ///< length / cells
  bool has_depth = true;  ///< false in 1D and 2D without grid.depth, which then counts as 1 cm
  std::array<bool, 3> periodic = {true, true, true};
  std::array<std::array<Wall, 2>, 3>
      walls;  ///< [axis][side], where the axis is not periodic and the side not open

  MPI_Comm comm = MPI_COMM_NULL;
  int rank = 0;
  int ranks = 1;
  Box local;  ///< the cells that this rank owns; never empty

  bool staggered = false;  ///< whether momentum lies on faces, and not in cells
  // Only on a staggered grid:
  std::array<std::array<bool, 2>, 3> open = {};  ///< [axis][side]: a reservoir lies beyond
  std::shared_ptr<const Solids> solids = {};     ///< null if there are none
  Wall solid_surface = {};

  [[nodiscard]] Index count() const { return cells[0] * cells[1] * cells[2]; }
  /// ΔV, the depth included.
  [[nodiscard]] double cell_volume() const { return spacing[0] * spacing[1] * spacing[2]; }
  [[nodiscard]] double centre(int axis, Index cell) const {
    return (static_cast<double>(cell) + 0.5) * spacing[axis];
  }
  [[nodiscard]] Vector3 centre(const Index3& cell) const {
    return {centre(0, cell[0]), centre(1, cell[1]), centre(2, cell[2])};
  }
  /// Whether any axis ends, in a wall or an opening.
  [[nodiscard]] bool has_walls() const { return !(periodic[0] && periodic[1] && periodic[2]); }
  [[nodiscard]] bool has_openings() const { return open != decltype(open){}; }
  [[nodiscard]] bool is_bounded() const { return has_walls() || solids != nullptr; }

  /// Of the cell at `offset` in an array over `local`.
  [[nodiscard]] bool is_solid(Index offset) const { return solids && solids->level[offset] < 0; }
  [[nodiscard]] Index fluid_count() const { return count() - (solids ? solids->count : 0); }
};

/// One component of a field that a term has added to the state.
template <class Real>
struct AddedArray {
  std::string name;  ///< as in a snapshot: NAME, face_NAME_x or edge_NAME_xy
  std::string unit;
  Real* values;
};

/// The primitive fields over Grid::local. Velocities beyond the grid's dimension are null. In a
/// solid cell, all are NaN.
template <class Real>
struct FieldArrays {
  Real* density = nullptr;
  std::array<Real*, 3> velocity = {};
  Real* temperature = nullptr;
  Real* pressure = nullptr;
  /// On a staggered grid, the normal velocity on each cell's high faces; `velocity` is then the
  /// mean of a cell's two. Otherwise null.
  std::array<Real*, 3> face_velocity = {};
  /// The fields that terms have added. Where an initial state leaves NaN, the term decides.
  std::span<const AddedArray<Real>> added = {};
};

}  // namespace binodal

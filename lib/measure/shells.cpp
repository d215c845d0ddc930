#include "measure/shells.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <cmath>
#include <numbers>

namespace binodal {
namespace {

double shell_width(const Grid& grid) {
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (grid.cells[axis] > 1) longest = std::max(longest, grid.length[axis]);
  }
  return longest > 0 ? 2 * std::numbers::pi / longest : 1;
}

Index shell_of(const Grid& grid, const Index3& mode, double width) {
  const Vector3 k = wave_vector(grid, mode);
  return std::lround(std::sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]) / width);
}

Index outermost_shell(const Grid& grid) {
  const Index3 corner = {grid.cells[0] / 2, grid.cells[1] / 2, grid.cells[2] / 2};
  return shell_of(grid, corner, shell_width(grid));
}

}  // namespace

Index Shells::most(const Grid& grid) { return std::min(outermost_shell(grid), grid.count()); }

double Shells::memory_needed(const Modes& modes) {
  constexpr std::size_t kBytesASlot = sizeof(std::int32_t) + sizeof(std::uint8_t);
  constexpr std::size_t kSumsAShell = 3;  // with the copy that is exchanged, and MPI's buffer
  constexpr std::size_t kBytesAShell = kSumsAShell * sizeof(ExactSum) + 3 * sizeof(double);
  return static_cast<double>(kBytesASlot * modes.slots() + kBytesAShell * most(modes.grid()));
}

Shells::Shells(const Modes& modes, Frozen frozen) : comm_(modes.grid().comm) {
  const Grid& grid = modes.grid();
  const double width = shell_width(grid);
  std::vector<Index> found;
  collectively(comm_, [&] {
    found.resize(outermost_shell(grid) + 1);
    shell_.resize(modes.slots());
    weight_.resize(modes.slots());
  });
  modes.for_each([&](Index slot, const Index3& mode, int weight) {
    if (mode == Index3{} || (frozen == Frozen::kLeaveOut && is_frozen(grid, mode))) return;
    shell_[slot] = static_cast<std::int32_t>(shell_of(grid, mode, width));
    weight_[slot] = weight;
    found[shell_[slot]] += weight;
  });
  Index* counts = found.data();
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, counts, static_cast<int>(found.size()), MPI_INT64_T,
                          MPI_SUM, comm_));

  std::vector<std::int32_t> renumbered(found.size());
  for (std::size_t shell = 0; shell < found.size(); ++shell) {
    if (found[shell] == 0) continue;
    renumbered[shell] = static_cast<std::int32_t>(size());
    wavenumbers_.push_back(static_cast<double>(shell) * width);
    populations_.push_back(found[shell]);
  }
  for (std::int32_t& shell : shell_) shell = renumbered[shell];
}

std::vector<double> Shells::averages(std::span<const double> values) const {
  std::vector<ExactSum> sums(size());
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    if (weight_[slot] != 0) sums[shell_[slot]] += weight_[slot] * values[slot];
  }
  std::vector<double> result = ExactSum::totals(sums, comm_);
  for (std::size_t shell = 0; shell < size(); ++shell) {
    result[shell] /= static_cast<double>(populations_[shell]);
  }
  return result;
}

}  // namespace binodal

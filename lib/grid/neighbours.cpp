#include "grid/neighbours.hpp"

#include <algorithm>
#include <binodal/error.hpp>

namespace binodal {

Neighbours neighbours_of(const Grid& grid) {
  std::vector<Box> boxes(grid.ranks);
  check_mpi(MPI_Allgather(&grid.local, sizeof(Box), MPI_BYTE, boxes.data(), sizeof(Box), MPI_BYTE,
                          grid.comm));
  Neighbours neighbours = {};
  for (int axis = 0; axis < 3; ++axis) {
    for (const Side side : {kLow, kHigh}) {
      Index3 beyond = grid.local.start;
      beyond[axis] += side == kLow ? -1 : grid.local.size[axis];
      if (grid.periodic[axis] && grid.cells[axis] > 1) {
        beyond[axis] = (beyond[axis] + grid.cells[axis]) % grid.cells[axis];
      }
      const auto owner =
          std::ranges::find_if(boxes, [&](const Box& box) { return box.contains(beyond); });
      neighbours[axis][side] =
          owner == boxes.end() ? MPI_PROC_NULL : static_cast<int>(owner - boxes.begin());
    }
  }
  return neighbours;
}

}  // namespace binodal

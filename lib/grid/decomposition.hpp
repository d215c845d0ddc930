// How the grid is cut into one box for each rank, numbered as a DMDA numbers them. It allocates
// nothing that grows with the grid, so a run can be judged before it takes any memory.
#pragma once

#include <binodal/grid.hpp>

namespace binodal {

class Decomposition {
 public:
  /// Honours -da_processors_x and the like. Throws InputError if the ranks do not fit the grid.
  explicit Decomposition(const Grid& grid);

  /// The same with a layer of cells at −1 beyond each open low side, and if asked each low wall.
  /// Its high faces and edges are those of that side.
  [[nodiscard]] Decomposition with_low_sides(const Grid& grid, bool walls_too) const;

  [[nodiscard]] const Index3& ranks_along() const { return ranks_along_; }
  /// The first cell of the `part`th box along an axis.
  [[nodiscard]] Index start(int axis, Index part) const;
  [[nodiscard]] Box box(int rank) const;
  [[nodiscard]] int owner(const Index3& cell) const;

 private:
  Index3 first_ = {};
  Index3 cells_;
  Index3 ranks_along_ = {};
};

/// The cell whose value a ghost cell at `index` holds: its periodic or mirror image.
Index image_index(const Grid& grid, int axis, Index index);

}  // namespace binodal

// A matrix over a rank's cells that couples each only to those that touch it.
#pragma once

#include <memory>

#include "schemes/staggered/padded_field.hpp"

namespace binodal::staggered {

class StencilMatrix {
 public:
  /// For each cell of a row of the grid, its entry for the cell at one offset.
  struct Band {
    Index3 offset;
    std::vector<double> entries;  ///< in whole packs

    bool operator==(const Band&) const = default;
  };
  using Bands = std::vector<Band>;

  explicit StencilMatrix(const Box& local) : local_(local) {}
  /// In the order of the rows. Equal ones share their memory, which then stays in the cache.
  void append_row(Bands bands);

  /// Of the row that holds a cell of Grid::local.
  [[nodiscard]] const Bands& bands_at(Index cell) const { return *rows_[cell / local_.size[0]]; }
  [[nodiscard]] double entry(Index cell, const Index3& offset) const;
  /// The product with x, over Grid::local.
  void apply(PaddedField& x, double* result) const;

 private:
  Box local_;
  std::vector<std::shared_ptr<const Bands>> rows_;
};

}  // namespace binodal::staggered

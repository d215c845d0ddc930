// Means over layers of cells, and the density that tells liquid from vapour.
#pragma once

#include <binodal/context.hpp>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <cmath>
#include <optional>
#include <vector>

namespace binodal {

/// Collective, if there are solids.
std::vector<double> fluid_cells_by_layer(const Grid& grid, int axis);

/// The mean of value(offset, layer) over the fluid cells of each layer normal to `axis`, on every
/// rank; NaN for a layer that has none.
template <class Value>
std::vector<double> layer_means(const Grid& grid, int axis, Value&& value) {
  const Index layers = grid.cells[axis];
  const Index layer_cells = grid.count() / layers;
  if (layer_cells == 1) {  // nothing to round, and an exact sum for each cell would be slow
    std::vector<double> values(layers);
    grid.local.for_each([&](const Index3& cell, Index offset) {
      values[cell[axis]] = grid.is_solid(offset) ? NAN : value(offset, cell[axis]);
    });
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(layers), MPI_DOUBLE,
                            MPI_SUM, grid.comm));
    return values;
  }
  std::vector<ExactSum> sums(layers);
  grid.local.for_each([&](const Index3& cell, Index offset) {
    if (!grid.is_solid(offset)) sums[cell[axis]] += value(offset, cell[axis]);
  });
  std::vector<double> means = ExactSum::totals(sums, grid.comm);
  const std::vector<double> counts = fluid_cells_by_layer(grid, axis);
  for (Index layer = 0; layer < layers; ++layer) means[layer] /= counts[layer];
  return means;
}

/// The bytes that layer_means() takes on every rank.
double layer_means_memory(const Grid& grid, int axis);
std::vector<double> layer_means_of(const Grid& grid, int axis, const double* field);
std::vector<double> layer_centres(const Grid& grid, int axis);
/// Collective.
double mean_over_cells(const Grid& grid, const double* field);

/// SECTION.density, for a Threshold.
Declaration threshold_setting(const std::string& section);

/// Cells above this density count as liquid.
class Threshold {
 public:
  Threshold(const ModuleContext& context, const Setting<double>& setting);
  [[nodiscard]] double at(double mean_temperature) const;

 private:
  const EquationOfState& eos_;
  std::optional<double> given_;
  double critical_density_ = 0;
};

}  // namespace binodal

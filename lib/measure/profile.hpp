// Means over layers of cells, and the density that tells liquid from vapour.
#pragma once

#include <binodal/context.hpp>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <optional>
#include <vector>

namespace binodal {

/// The mean of value(offset, layer) over the cells of each layer normal to `axis`, on every rank.
template <class Value>
std::vector<double> layer_means(const Grid& grid, int axis, Value&& value) {
  const Index layers = grid.cells[axis];
  const Index layer_cells = grid.count() / layers;
  if (layer_cells == 1) {  // nothing to round, and an exact sum for each cell would be slow
    std::vector<double> values(layers);
    grid.local.for_each(
        [&](const Index3& cell, Index offset) { values[cell[axis]] = value(offset, cell[axis]); });
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(layers), MPI_DOUBLE,
                            MPI_SUM, grid.comm));
    return values;
  }
  std::vector<ExactSum> sums(layers);
  grid.local.for_each(
      [&](const Index3& cell, Index offset) { sums[cell[axis]] += value(offset, cell[axis]); });
  std::vector<double> means = ExactSum::totals(sums, grid.comm);
  for (double& mean : means) mean /= static_cast<double>(layer_cells);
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

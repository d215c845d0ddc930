#include "measure/profile.hpp"

#include <binodal/thermodynamics.hpp>

namespace binodal {

double layer_means_memory(const Grid& grid, int axis) {
  constexpr std::size_t kSumsALayer = 3;  // with the copy that is exchanged, and MPI's buffer
  const std::size_t sums = grid.count() > grid.cells[axis] ? kSumsALayer * sizeof(ExactSum) : 0;
  return static_cast<double>((sums + sizeof(double)) * grid.cells[axis]);
}

std::vector<double> fluid_cells_by_layer(const Grid& grid, int axis) {
  const Index layer_cells = grid.count() / grid.cells[axis];
  std::vector<double> counts(grid.cells[axis], grid.solids ? 0 : static_cast<double>(layer_cells));
  if (!grid.solids) return counts;
  grid.local.for_each(
      [&](const Index3& cell, Index i) { counts[cell[axis]] += grid.is_solid(i) ? 0 : 1; });
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, counts.data(), static_cast<int>(counts.size()), MPI_DOUBLE,
                          MPI_SUM, grid.comm));
  return counts;
}

std::vector<double> layer_means_of(const Grid& grid, int axis, const double* field) {
  return layer_means(grid, axis, [field](Index offset, Index /*layer*/) { return field[offset]; });
}

std::vector<double> layer_centres(const Grid& grid, int axis) {
  std::vector<double> centres(grid.cells[axis]);
  for (Index layer = 0; layer < grid.cells[axis]; ++layer)
    centres[layer] = grid.centre(axis, layer);
  return centres;
}

double mean_over_cells(const Grid& grid, const double* field) {
  ExactSum sum;
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (!grid.is_solid(i)) sum += field[i];
  }
  return sum.total(grid.comm) / static_cast<double>(grid.fluid_count());
}

Declaration threshold_setting(const std::string& section) {
  return {.name = section + ".density",
          .help =
              "The density that divides liquid from vapour. Without it, halfway between the "
              "coexistence densities at the mean temperature, or else the critical density.",
          .unit = "g/cm^3",
          .range = kPositive,
          .passive = true};
}

Threshold::Threshold(const ModuleContext& context, const Setting<double>& setting)
    : eos_(*context.fluid.eos), given_(context.settings.find(setting)) {
  if (given_) return;
  const std::optional<CriticalPoint> critical = eos_.critical_point();
  if (!critical) {
    throw InputError(setting.name() + " is needed, since this equation of state has no liquid");
  }
  critical_density_ = critical->density;
}

double Threshold::at(double mean_temperature) const {
  if (given_) return *given_;
  const std::optional<Coexistence> phases = coexistence(eos_, mean_temperature);
  return phases ? (phases->vapour_density + phases->liquid_density) / 2 : critical_density_;
}

}  // namespace binodal

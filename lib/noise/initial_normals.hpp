// Normal numbers for the fluctuations of an initial state. They have the seed, the amplitude and
// the filter of the run's noise, and a step's number that no run reaches.
#pragma once

#include <binodal/context.hpp>
#include <binodal/stencil.hpp>

namespace binodal {

/// Each array is over a `box` within Grid::local and the layer of locations below it, and has the
/// variance amplitude²/ΔV before the filter. A location's number does not depend on the rank.
class InitialNormals {
 public:
  /// Refuses a grid in 1D or 2D that has no depth.
  explicit InitialNormals(const ModuleContext& context);

  /// For kDensity or kTemperature.
  [[nodiscard]] std::vector<double> in_cells(Field variable, const Box& box) const;
  /// For the density's gradient, on the cells' high faces.
  [[nodiscard]] std::vector<double> for_gradient(int axis, const Box& box) const;
  /// Where the grid's layout has that component.
  [[nodiscard]] std::vector<double> for_velocity(int axis, const Box& box) const;

 private:
  ModuleContext context_;
};

}  // namespace binodal

// The row functions of a Helmholtz energy, from tables that match it to round-off. A state that a
// table does not cover that well goes to the function itself, so tables change only the cost.
#pragma once

#include <binodal/helmholtz.hpp>

#include "fluid/patch_table.hpp"

namespace binodal::detail {

class HelmholtzTables {
 public:
  /// Covers about the temperatures from `cold` to `hot`, at every density.
  HelmholtzTables(const HelmholtzFluid& fluid, double cold, double hot);

  // As those of EquationOfState.
  void temperature_and_pressure(int count, const double* density, const double* energy,
                                double* temperature, double* pressure) const;
  void energies(int count, const double* density, const double* temperature, double* energy) const;
  void entropies_and_potentials(int count, const double* density, const double* temperature,
                                double* entropy, double* chemical_potential) const;

 private:
  /// The tables' coordinates. x goes as √ρ; y as 1/√T, or as the root of the energy above a floor
  /// near the cold isotherm's. They widen the thin and the cold states, which vary fastest.
  struct Axes {
    Axes(const HelmholtzFluid& fluid, double cold, double hot);

    [[nodiscard]] Pack x(Pack rho) const { return sqrt(rho * per_max_density); }
    [[nodiscard]] Pack y_of_temperature(Pack t) const {
      return (sqrt(reciprocal(t)) - hot_root) * per_root_span;
    }
    [[nodiscard]] Pack y_of_energy(Pack x, Pack e) const {
      return sqrt((e - polynomial(floor, 2.0 * x - 1.0)) * per_energy_span);
    }
    [[nodiscard]] double density(double x) const { return x * x / per_max_density; }
    [[nodiscard]] double temperature(double y) const {
      const double root = hot_root + y / per_root_span;
      return 1 / (root * root);
    }
    [[nodiscard]] double energy(double x, double y) const {
      return polynomial(floor, 2 * x - 1) + y * y / per_energy_span;
    }

    double per_max_density;
    double hot_root;
    double per_root_span;
    PatchLine floor = {};
    double per_energy_span = 0;
  };

  [[nodiscard]] PatchTable tabulate_temperature_and_pressure() const;
  [[nodiscard]] PatchTable tabulate_energy() const;
  [[nodiscard]] PatchTable tabulate_entropy_and_potential() const;

  const HelmholtzFluid& fluid_;
  double gas_constant_;
  double middle_temperature_;
  Axes axes_;
  PatchTable by_energy_;  ///< T and P/ρ
  PatchTable energy_;
  PatchTable potentials_;  ///< s + R ln ρ and μ − RT ln ρ
};

}  // namespace binodal::detail

// What the physics says of a run's chances: whether a nucleus can be waited for, and whether any
// grid both resolves the interface and holds enough molecules for the noise.
#pragma once

#include <binodal/nucleus.hpp>
#include <string>

#include "rhs/model.hpp"

namespace binodal {

/// In an ideal gas δρ/ρ = 1/√N. With N = 36, an empty cell is six standard deviations away, which a
/// run of 1e9 cell-steps reaches.
inline constexpr double kLeastMolecules = 36;

/// The molecules of vapour in the largest cube that resolves the interface.
double molecules_in_resolving_cube(const Fluid& fluid, const Coexistence& phases);

/// If that cube holds too few for the run's noise: a warning's last sentences, with what to do.
std::optional<std::string> noise_dilemma(const Model& model, const Coexistence& phases);

/// The barrier of a uniform, metastable state, and a rough time to cross it.
class NucleationProspect {
 public:
  /// None in 1D, or if there is no critical nucleus.
  static std::optional<NucleationProspect> of(const Model& model, double density,
                                              double temperature);

  [[nodiscard]] std::string text() const;
  /// For runs that wait for an event, with `steps` of `dt` among them; infinite if they never end.
  [[nodiscard]] std::optional<std::string> warning(double steps, double dt) const;

 private:
  NucleationProspect(const Model& model, Nucleus nucleus, double density, double temperature);

  const Model* model_;
  Nucleus nucleus_;
  double barrier_;   ///< in k_B T
  double attempts_;  ///< in the box, a second
};

}  // namespace binodal

// The chemical potential of a density field at one temperature, as the time steps will find it.
#pragma once

#include "balance/stencil_solver.hpp"
#include "grid/wetted_faces.hpp"
#include "schemes/staggered/term_energy.hpp"

namespace binodal::balance {

class Potential {
 public:
  struct WithSlope {
    Values value;  ///< μ
    Values slope;  ///< ∂μ/∂ρ of a cell's own density, without the terms' part
  };

  /// Collective.
  Potential(const Model& model, double temperature);

  /// Of a uniform fluid of each density. Solid cells too must have a possible one.
  [[nodiscard]] WithSlope of_bulk(const Values& density) const;
  /// With the parts of the terms and the walls. Collective.
  [[nodiscard]] WithSlope of_field(const Values& density);
  /// The terms' part of ∂μ_i/∂ρ_j. Collective.
  [[nodiscard]] staggered::StencilMatrix hessian_of_terms(const Values& density) {
    return terms_.hessian(density.data());
  }

 private:
  const EquationOfState& eos_;
  double temperature_;
  staggered::TermEnergy terms_;
  std::vector<std::pair<Index, WettedFace>> wetted_;
};

}  // namespace binodal::balance

// The Korteweg stress, which gives interfaces their tension:
//
//   κ [ρ∇²ρ + |∇ρ|²/2 − (ρ/T) ∇ρ·∇T] I − κ ∇ρ ⊗ ∇ρ.
//
// The part with ∇T is Onuki's cross term.
//
// If the conserved energy includes κ|∇ρ|²/2, that moves with the flow. Capillarity then makes no
// entropy, provided that there is either the cross term or Dunn and Serrin's interstitial working,
// an energy flux κρ(∇·v)∇ρ, and not both. So the one comes in when the other is switched off.
#include "../korteweg.hpp"

#include <binodal/term.hpp>

namespace binodal {
namespace {

/// A cell's part of κ|∇ρ|²/2: κ/4 times the sum of (G_f ρ)² over its faces.
template <int D, class Real>
auto gradient_energy(const Cell<D, Real>& cell, double kappa) {
  return kappa / 4 * sum_over<D>([&](int d) {
           const auto low = cell.gradient(kDensity, d, kLow);
           const auto high = cell.gradient(kDensity, d, kHigh);
           return low * low + high * high;
         });
}

class Korteweg : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.capillarity = true};

  explicit Korteweg(const Context& context)
      : kappa_(context.fluid.kappa),
        cross_term_(context.settings[kCrossTerm]),
        rho_laplacian_(context.needs.field()) {
    context.needs.stencil_width(2);
    const bool is_local = context.settings[kConservedEnergy] == "local";
    ignore_idle_korteweg_settings(context);
    if (is_local) return;
    context.needs.conserve_stored_energy();
    gradient_energy_ = context.needs.field();
    if (!cross_term_) rho_divergence_ = context.needs.field();
  }

  void derive_fields(auto& cells) const {
    cells.set(rho_laplacian_, [](auto cell) { return cell(kDensity) * cell.laplacian(kDensity); });
    if (gradient_energy_) {
      cells.set(*gradient_energy_,
                [kappa = kappa_](auto cell) { return gradient_energy(cell, kappa); });
    }
    if (rho_divergence_) {
      cells.set(*rho_divergence_,
                [](auto cell) { return cell(kDensity) * cell.divergence(kVelocity); });
    }
  }

  void add_node_stresses(auto& nodes) const {
    nodes.add([kappa = kappa_, cross_term = cross_term_](auto node) {
      const auto gradient = node.gradient(kDensity);
      const auto dyad = outer_square(-kappa, gradient);
      auto isotropic = -0.5 * trace(dyad);
      if (cross_term) {
        isotropic -= node.sum(kDensity) * dot(gradient, node.gradient(kTemperature, kappa)) *
                     reciprocal(node.sum(kTemperature));
      }
      return dyad + times_identity(isotropic);
    });
  }

  void add_fluxes(auto& faces) const {
    faces.add_normal_stress(
        [kappa = kappa_, field = rho_laplacian_](auto face) { return face.mean(kappa, field); });
    if (gradient_energy_) {
      faces.add_energy_flux([field = *gradient_energy_](auto face) {
        return face.mean(field) * face.mean(kVelocity[face.kAxis]);
      });
    }
    if (rho_divergence_) {
      faces.add_energy_flux([kappa = kappa_, field = *rho_divergence_](auto face) {
        return face.is_open() * face.gradient(kDensity, face.mean(kappa, field));
      });
    }
  }

  void add_stored_energy(StoredEnergy& energy) const {
    energy.add([kappa = kappa_](auto cell) { return gradient_energy(cell, kappa); });
  }

  // Capillarity stiffens short sound waves: c² gains κρk².
  void limit_step(StepLimits& limits) const {
    limits.add_wave_speed_squared([stiffness = kappa_ * limits.max_wavenumber_squared()](
                                      auto cell) { return stiffness * cell(kDensity); });
  }

 private:
  double kappa_;
  bool cross_term_;
  Field rho_laplacian_;
  std::optional<Field> gradient_energy_;  ///< if the conserved energy includes it
  std::optional<Field> rho_divergence_;   ///< for the interstitial working
};

const Registration<Term, TermFrom<Korteweg>> kKorteweg{"korteweg",
                                                       "the capillary stress of density gradients"};

}  // namespace
}  // namespace binodal

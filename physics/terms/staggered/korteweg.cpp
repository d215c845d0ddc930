// The gradient energy κ|∇ρ|²/2, which gives interfaces their tension. It adds −κ∇²ρ to the chemical
// potential, and the interstitial working κ (∇·j) ∇ρ to the energy flux.
#include "../korteweg.hpp"

#include <binodal/staggered_term.hpp>

namespace binodal::staggered {
namespace {

void refuse_other_forms(const ModuleContext& context) {
  const Settings& settings = context.settings;
  if (settings.is_given(kCrossTerm.name()) && settings[kCrossTerm]) {
    settings.refuse(kCrossTerm,
                    "it has no staggered form, which has the interstitial working in its place");
  }
  if (settings.is_given(kConservedEnergy.name()) && settings[kConservedEnergy] != "total") {
    settings.refuse(kConservedEnergy, "it has no staggered form, which conserves the total");
  }
  if (!context.fluid.terms.roles.pressure && context.fluid.terms.undeclared.empty()) {
    settings.refuse("physics.terms", "on a staggered grid korteweg acts through euler");
  }
}

class Korteweg : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.capillarity = true};

  explicit Korteweg(const Context& context)
      : kappa_(context.fluid.kappa), mass_outflow_(context.needs.field()) {
    refuse_other_forms(context);
    ignore_idle_korteweg_settings(context);
  }

  // ½ κ Σ_d ⟨(G_d ρ)²⟩_d,  −κ DGρ
  void add_stored_energy(auto& energy) const {
    energy.add([kappa = kappa_](auto cell) {
      const auto slope = [](auto face) { return face.gradient_within(kDensity); };
      const auto square = [&](auto face) { return slope(face) * slope(face); };
      return Stored{0.5 * kappa * cell.sum([&](auto d) { return cell.mean(d, square); }),
                    -kappa * cell.divergence(slope)};
    });
  }

  void derive_fields(auto& cells) const {
    cells.set(mass_outflow_, [](auto cell) { return cell.divergence(kMassFlux); });
  }

  void add_fluxes(auto& faces) const {
    faces.add_energy_flux([kappa = kappa_, outflow = mass_outflow_](auto face) {
      return kappa * face.mean(outflow) * face.gradient_within(kDensity);
    });
  }

  // Capillarity stiffens short sound waves: ω² gains κρk⁴.
  void limit_step(StepLimits& limits) const {
    limits.add_frequency_squared([kappa = kappa_](auto cell) {
      const Pack k2 = StepLimits::wavenumber_squared(cell, [](auto /*d*/) { return 1.0; });
      return kappa * k2 * k2 * cell(kDensity);
    });
  }

 private:
  double kappa_;
  Field mass_outflow_;
};

const Registration<Term, TermFrom<Korteweg>> kKorteweg{"korteweg",
                                                       "the energy of density gradients"};

}  // namespace
}  // namespace binodal::staggered

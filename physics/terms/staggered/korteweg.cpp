// The gradient energy κ|∇ρ|²/2, which gives interfaces their tension. It adds −κ∇²ρ to the chemical
// potential, and the interstitial working κ (∇·j) ∇ρ to the energy flux.
//
// A κ(ρ) is κ₀ times the square gradient of a function ψ(ρ), which adds −κ₀ ψ′∇²ψ and κ₀ ψ′(∇·j)
// ∇ψ. A knee has both ρ and ψ = 2√(ρ_k ρ). Any other law has ψ = ∫ √(κ/κ₀) dρ alone.
#include "../korteweg.hpp"

#include <binodal/psi_table.hpp>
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

/// ½ κ₀ Σ_d ⟨(G_d ψ)²⟩_d and −κ₀ DGψ, for a quantity ψ in cells.
auto square_gradient(auto cell, double kappa, auto psi) {
  const auto slope = [&](auto face) { return face.gradient_within(psi); };
  const auto square = [&](auto face) { return slope(face) * slope(face); };
  return Stored{0.5 * kappa * cell.sum([&](auto d) { return cell.mean(d, square); }),
                -kappa * cell.divergence(slope)};
}

/// ψ = 2√(ρ_k ρ), whose square gradient is what a knee adds to that of ρ.
struct KneePsi {
  template <class P>
  [[nodiscard]] PsiTable::Psi<P> at(P density) const {
    const P root = sqrt(density);
    return {2 * root_of_knee * root, root_of_knee * reciprocal(root)};
  }

  double root_of_knee;
};

class Korteweg : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.capillarity = true, .kappa_law = true};

  explicit Korteweg(const Context& context)
      : kappa_(context.fluid.kappa), mass_outflow_(context.needs.field()) {
    refuse_other_forms(context);
    ignore_idle_korteweg_settings(context);
    if (!context.fluid.kappa_law) return;
    if (const auto knee = context.fluid.kappa_law->knee()) {
      knee_ = KneePsi{std::sqrt(*knee)};
    } else {
      table_.emplace(context.fluid.kappa_curve(), *context.fluid.eos);
    }
    psi_ = context.needs.field();
    psi_outflow_ = context.needs.field();
  }

  void add_stored_energy(auto& energy) const {
    if (!table_) {
      energy.add([kappa = kappa_](auto cell) { return square_gradient(cell, kappa, kDensity); });
    }
    with_psi([&](auto psi) {
      energy.add([kappa = kappa_, psi](auto cell) {
        const auto stored = square_gradient(cell, kappa, [&](auto one) { return psi(one).value; });
        return Stored{stored.energy, psi(cell).slope * stored.chemical_potential};
      });
    });
  }

  void derive_fields(auto& cells) const {
    cells.set(mass_outflow_, [](auto cell) { return cell.divergence(kMassFlux); });
    with_psi([&](auto psi) {
      cells.set(psi_, [psi](auto cell) { return psi(cell).value; });
      cells.set(psi_outflow_, [psi, outflow = mass_outflow_](auto cell) {
        return psi(cell).slope * cell(outflow);
      });
    });
  }

  void add_fluxes(auto& faces) const {
    const auto add_working = [&](Field outflow, Field psi) {
      faces.add_energy_flux([kappa = kappa_, outflow, psi](auto face) {
        return kappa * face.mean(outflow) * face.gradient_within(psi);
      });
    };
    if (!table_) add_working(mass_outflow_, kDensity);
    if (knee_ || table_) add_working(psi_outflow_, psi_);
  }

  // Capillarity stiffens short sound waves: ω² gains κρk⁴.
  void limit_step(StepLimits& limits) const {
    const auto k2 = [](auto cell) {
      return StepLimits::wavenumber_squared(cell, [](auto /*d*/) { return 1.0; });
    };
    if (!table_) {
      limits.add_frequency_squared(
          [kappa = kappa_, k2](auto cell) { return kappa * k2(cell) * k2(cell) * cell(kDensity); });
    }
    with_psi([&](auto psi) {
      limits.add_frequency_squared([kappa = kappa_, k2, psi](auto cell) {
        const Pack slope = psi(cell).slope;
        return kappa * k2(cell) * k2(cell) * slope * slope * cell(kDensity);
      });
    });
  }

 private:
  /// If κ varies, calls `use` with the function that gives a cell's ψ and ψ′.
  void with_psi(auto use) const {
    if (knee_) use([knee = *knee_](auto cell) { return knee.at(cell(kDensity)); });
    if (table_) use([table = &*table_](auto cell) { return table->at(cell(kDensity)); });
  }

  double kappa_;
  Field mass_outflow_;
  std::optional<KneePsi> knee_;
  std::optional<PsiTable> table_;  ///< of any other law, in place of ρ
  Field psi_ = {};
  Field psi_outflow_ = {};  ///< ψ′ Dj
};

const Registration<Term, TermFrom<Korteweg>> kKorteweg{"korteweg",
                                                       "the energy of density gradients"};

}  // namespace
}  // namespace binodal::staggered

// Viscosities and a conductivity in proportion to the density: η(ρ) = η ρ/ρ_c.
#include <binodal/fluid.hpp>
#include <binodal/pack.hpp>

namespace binodal {
namespace {

const Setting<double> kReferenceDensity{{
    .name = "fluid.reference_density",
    .help = "The density at which proportional transport has the given coefficients. By default "
            "the critical density of the equation of state.",
    .unit = "g/cm^3",
    .range = kPositive,
}};

double reference_density(const TransportLaw::Context& context) {
  if (const auto critical = context.eos.critical_point()) {
    return context.settings.resolve(kReferenceDensity, critical->density);
  }
  if (const auto given = context.settings.find(kReferenceDensity)) return *given;
  context.settings.refuse("fluid.transport",
                          "this equation of state has no critical density to scale by; give "
                          "fluid.reference_density");
}

class ProportionalTransport final : public TransportLaw {
 public:
  explicit ProportionalTransport(const Context& context) : per_density_(context.reference) {
    const double density = reference_density(context);
    per_density_.shear_viscosity /= density;
    per_density_.bulk_viscosity /= density;
    per_density_.conductivity /= density;
  }

  [[nodiscard]] std::optional<TransportCoefficients<double>> uniform() const override {
    return std::nullopt;
  }

  void evaluate(int count, const double* density, const double* /*temperature*/,
                const TransportCoefficients<double*>& result) const override {
    const auto per_density = per_density_;
    const auto rows = result;
    for (int i = 0; i < count; i += kLanes) {
      const Pack rho = load(density + i);
      store(rows.shear_viscosity + i, per_density.shear_viscosity * rho);
      store(rows.bulk_viscosity + i, per_density.bulk_viscosity * rho);
      store(rows.conductivity + i, per_density.conductivity * rho);
    }
  }

 private:
  TransportCoefficients<double> per_density_;
};

const Registration<TransportLaw, ProportionalTransport> kProportional{
    "proportional",
    "The viscosities and the conductivity are multiplied by density over critical density."};

}  // namespace
}  // namespace binodal

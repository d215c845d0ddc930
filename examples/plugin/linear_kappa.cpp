// A gradient coefficient that depends on the density: κ = κ₀ (1 + ρ/ρ₁).
//
//   binodal run CASE --plugin=build/linear_kappa.so --fluid.kappa_law=linear
//   --linear_kappa.density=1
//
// The engine fits κ₀ to the surface tension, and derives the forces and the theory from this
// factor.
#include <binodal/fluid.hpp>

namespace {

using namespace binodal;

const Setting<double> kDoublingDensity{{
    .name = "linear_kappa.density",
    .help = "The density at which kappa is twice that of thin vapour.",
    .unit = "g/cm^3",
    .range = kPositive,
}};

class LinearKappa : public KappaLaw {
 public:
  explicit LinearKappa(const Context& context) : doubling_(context.settings[kDoublingDensity]) {}

  [[nodiscard]] double factor(double density) const override { return 1 + density / doubling_; }

 private:
  double doubling_;
};

const Registration<KappaLaw, LinearKappa> kLinear{"linear",
                                                  "kappa rises linearly with the density"};

}  // namespace

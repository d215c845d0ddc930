// A flux with its noise, from outside the tree: heat conduction with the conductivity that kinetic
// theory gives a dilute gas of hard spheres of diameter d,
//
//   λ(T) = (75/64) (k_B/d²) √(k_B T/πm).
//
// To use it in place of the built-in `heat`:
//
//   binodal run case.ini --plugin=build/kinetic_heat.so --physics.terms=euler,viscous,kinetic_heat
#include <binodal/term.hpp>
#include <numbers>

namespace {

using namespace binodal;

// This one declaration gives --help, all three spellings, units and the line in settings.ini.
const Setting<double> kDiameter{{
    .name = "kinetic_heat.diameter",
    .help = "The diameter of the hard spheres.",
    .unit = "cm",
    .fallback = "3.66e-8",
    .range = kPositive,
}};

/// λ/√T
double conductivity_factor(double diameter, double mass) {
  return 75.0 / 64 * kBoltzmann / (diameter * diameter) *
         sqrt(kBoltzmann / (std::numbers::pi * mass));
}

class KineticHeat : public Term {
 public:
  explicit KineticHeat(const Context& context)
      : factor_(
            conductivity_factor(context.settings[kDiameter], context.fluid.eos->molecular_mass())),
        conductivity_(context.needs.field()),
        // Naming the variable that drives the flux gets the noise right at walls too.
        noise_(context.needs.face_noise(kTemperature)) {
    // So the theory beside a measured S(k, ω) has this conductivity too.
    context.needs.contribute({.transport = [factor = factor_](double /*density*/, double t) {
      return TransportCoefficients<double>{0, 0, factor * std::sqrt(t)};
    }});
  }

  void derive_fields(Cells& cells) const override {
    cells.set(conductivity_,
              [factor = factor_](auto cell) { return factor * sqrt(cell(kTemperature)); });
  }

  // −λ∇T − √(2 k_B λT²) W. The noise is what keeps the temperature's variance at k_B T²/(ρ c_v ΔV).
  void add_fluxes(Faces& faces) const override {
    faces.add_energy_flux([lambda = conductivity_, noise = noise_](auto face) {
      return -face.mean(lambda) * face.gradient(kTemperature) -
             face.noise(noise, face.mean(2 * kBoltzmann, lambda, kTemperature, kTemperature));
    });
  }

  // The shortest wave decays at the rate λk²/(ρ c_v).
  void limit_step(StepLimits& limits) const override {
    limits.add_damping_rate([factor = factor_, k2 = limits.max_wavenumber_squared()](auto cell) {
      return factor * sqrt(cell(kTemperature)) * k2 / (cell(kDensity) * cell(kHeatCapacity));
    });
  }

 private:
  double factor_;
  Field conductivity_;
  FaceNoise noise_;
};

const Registration<Term, KineticHeat> kKineticHeat{
    "kinetic_heat", "conduction in a hard-sphere gas, and its noise"};

}  // namespace

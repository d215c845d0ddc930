// Fourier's law and its noise: the energy flux is −λ∇T − √(2 k_B λ T²) W.
#include <binodal/term.hpp>

namespace binodal {
namespace {

class Heat : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.conduction = true};

  explicit Heat(const Context& context) : transport_(context.fluid) {
    if (!context.fluid.isothermal) noise_ = context.needs.face_noise(kTemperature);
  }

  void add_fluxes(auto& faces) const {
    if (!noise_) return;
    transport_.visit([&](auto transport) {
      faces.add_energy_flux([transport, noise = *noise_](auto face) {
        const auto lambda = transport.conductivity;
        return face.gradient(kTemperature, -face.mean(lambda)) -
               face.noise(noise, face.mean(2 * kBoltzmann, lambda, kTemperature, kTemperature));
      });
    });
  }

  // λk²/(ρ c_v)
  void limit_step(StepLimits& limits) const {
    if (!noise_) return;
    transport_.visit([&](auto transport) {
      limits.add_damping_rate([transport, k2 = limits.max_wavenumber_squared()](auto cell) {
        return k2 * cell(transport.conductivity) * reciprocal(cell(kDensity) * cell(kHeatCapacity));
      });
    });
  }

 private:
  Transport transport_;
  std::optional<FaceNoise> noise_;  ///< none in an isothermal fluid, where the term does nothing
};

const Registration<Term, TermFrom<Heat>> kHeat{"heat", "heat conduction and its noise"};

}  // namespace
}  // namespace binodal

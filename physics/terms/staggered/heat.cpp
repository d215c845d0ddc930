// Fourier's law and its noise: the energy flux is −λ∇T − √(2 k_B λ T⁻T⁺) W.
#include <binodal/staggered_term.hpp>

namespace binodal::staggered {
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
        const auto lambda = face.conductance_factor() * face.mean(transport.conductivity);
        const auto product =
            face.low(face.kAxis)(kTemperature) * face.high(face.kAxis)(kTemperature);
        return -lambda * face.temperature_gradient() -
               face.noise(noise, 2 * kBoltzmann * lambda * product);
      });
    });
  }

  // λk²/(ρ c_v), with the conductivity of the cell's faces.
  void limit_step(StepLimits& limits) const {
    if (!noise_) return;
    transport_.visit([&](auto transport) {
      limits.add_damping_rate([transport](auto cell) {
        const auto lambda = [&](auto face) { return face.mean(transport.conductivity); };
        return StepLimits::wavenumber_squared(cell, [&](auto d) { return cell.mean(d, lambda); }) *
               reciprocal(cell(kDensity) * cell(kHeatCapacity));
      });
    });
  }

 private:
  Transport transport_;
  std::optional<FaceNoise> noise_;  ///< none in an isothermal fluid, where the term does nothing
};

const Registration<Term, TermFrom<Heat>> kHeat{"heat", "heat conduction and its noise"};

}  // namespace
}  // namespace binodal::staggered

// Fourier's law with a lag (lag.hpp). On each face X = G(1/T) and L = ⟨λ⟩ T⁻T⁺.
#include "lag.hpp"

namespace binodal::staggered {
namespace {

/// The ideal gas's c_v, which is the least. Any value keeps the equilibrium, and a low one the
/// step.
double least_heat_capacity(const ModuleContext& context) {
  const EquationOfState& eos = *context.fluid.eos;
  const auto critical = eos.critical_point();
  const double typical = critical ? critical->temperature : 300;
  return eos.heat_capacity(1e-9 * std::min(1.0, eos.max_density()),
                           context.settings.find<double>("initial.temperature").value_or(typical));
}

class LaggedHeat : public GenericTerm {
 public:
  explicit LaggedHeat(const Context& context)
      : transport_(context.fluid),
        lag_(context),
        heat_capacity_(least_heat_capacity(context)),
        conducts_(!context.fluid.isothermal) {
    if (!conducts_) return;
    y_ = context.needs.state_on_faces(lagging_field("lagged_heat"));
    noise_ = context.needs.face_noise(kTemperature);
    context.needs.contribute(
        {.heat_lag = [lag = lag_, capacity = heat_capacity_](double density, double conductivity) {
          return 1 / lag.rate(conductivity, density * capacity);
        }});
  }

  void add_fluxes(auto& faces) const {
    if (!conducts_) return;
    transport_.visit([&](auto transport) {
      faces.add_energy_flux([coupling = coupling_of(transport), y = y_](auto face) {
        return coupling(face).strength * face(y);
      });
    });
  }

  void add_sources(auto& sources) const {
    if (!conducts_) return;
    transport_.visit([&](auto transport) {
      sources.add(y_, [coupling = coupling_of(transport), y = y_, noise = noise_](auto face) {
        const auto [strength, rate] = coupling(face);
        const auto force = -face.temperature_gradient() * reciprocal(temperature_product(face));
        return strength * force - rate * face(y) + face.noise(noise, 2 * kBoltzmann * rate);
      });
    });
  }

  void limit_step(StepLimits& limits) const {
    if (!conducts_) return;
    transport_.visit([&](auto transport) {
      lag_.limit_step(
          limits, [transport](auto cell) { return cell(transport.conductivity); },
          [capacity = heat_capacity_](auto cell) { return capacity * cell(kDensity); });
    });
  }

 private:
  static auto temperature_product(auto face) {
    return face.low(face.kAxis)(kTemperature) * face.high(face.kAxis)(kTemperature);
  }

  // D is that of the thinner of the face's cells.
  [[nodiscard]] auto coupling_of(auto transport) const {
    return [transport, lag = lag_, capacity = heat_capacity_](auto face) {
      const auto density = [](auto cell) { return select(cell.is_solid(), 1e3, cell(kDensity)); };
      const auto thinner = min(density(face.low(face.kAxis)), density(face.high(face.kAxis)));
      const auto lambda = face.mean(transport.conductivity);
      const auto rate = lag.rate(lambda, capacity * thinner);
      return Coupling{sqrt(face.conductance_factor() * lambda * temperature_product(face) * rate),
                      rate};
    };
  }

  Transport transport_;
  Lag lag_;
  double heat_capacity_;
  bool conducts_;  ///< an isothermal fluid does not
  FaceField y_ = {};
  FaceNoise noise_ = {};
};

const LaggedForm<TermFrom<LaggedHeat>> kLaggedHeat{"heat"};

}  // namespace
}  // namespace binodal::staggered

#include "measure/equilibrium.hpp"

#include <algorithm>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/transport.hpp"
#include "measure/fourier.hpp"
#include "measure/sampling.hpp"

namespace binodal {
namespace {

/// (∂P/∂ρ)_T + ρκk̃²
double stiffness(const Fluid& fluid, const UniformState& state, double discrete_k_squared) {
  return fluid.eos->dp_drho(state.density, state.temperature) +
         state.density * fluid.kappa_at(state.density) * discrete_k_squared;
}

/// Products of what stands for k in the centred gradient, s, and in the gradient at a node, g. On a
/// staggered grid both are k̃.
struct Gradients {
  double ss = 0;
  double sg = 0;
  double gg = 0;
};

Gradients gradients(const Grid& grid, const Vector3& k) {
  Gradients products;
  for (int axis = 0; axis < 3; ++axis) {
    const double s = std::sin(k[axis] * grid.spacing[axis]) / grid.spacing[axis];
    double g = 2 / grid.spacing[axis];
    for (int other = 0; other < 3; ++other) {
      const double half_phase = k[other] * grid.spacing[other] / 2;
      g *= other == axis ? std::sin(half_phase) : std::cos(half_phase);
    }
    products.ss += s * s;
    products.sg += s * g;
    products.gg += g * g;
  }
  return products;
}

}  // namespace

void UniformState::describe(const DataGroup& group) const {
  group.set_attribute("mean_density", density);
  group.set_attribute("mean_temperature", temperature);
}

void MeanState::add(double density, double temperature) {
  sums_ = {sums_[0] + density, sums_[1] + temperature, sums_[2] + 1};
}

UniformState MeanState::value() const { return {sums_[0] / sums_[2], sums_[1] / sums_[2]}; }

void MeanState::save(const DataGroup& state) const { state.write("state_sums", sums_); }

void MeanState::restore(const DataGroup& state) {
  const std::vector<double> sums = state.read("state_sums");
  sums_ = {sums.at(0), sums.at(1), sums.at(2)};
}

void warn_of_undeclared_terms(const ModuleContext& context, const Setting<Count>& every) {
  const std::vector<std::string>& terms = context.fluid.terms.undeclared;
  if (terms.empty()) return;
  context.settings.warn(every.name(), "the theory beside this spectrum leaves out " +
                                          joined(terms, " and ") +
                                          ", since no declared coefficient describes that. The "
                                          "measurement itself is not affected");
}

void warn_of_lagging_sound(const ModuleContext& context, const Setting<Count>& every,
                           std::span<const Index3> modes) {
  constexpr double kLargestPhase = 0.1;
  const auto density = context.settings.find<double>("initial.density");
  const auto temperature = context.settings.find<double>("initial.temperature");
  if (context.fluid.terms.lag_speed == 0 || !density || !temperature) return;
  const DiscreteWavenumber wavenumber(context.grid);
  double k_squared = 0;
  for (const Index3& mode : modes) k_squared = std::max(k_squared, wavenumber.squared(mode));
  const double sound = sound_speed_squared(*context.fluid.eos, *density, *temperature);
  const double phase = std::sqrt(std::abs(sound) * k_squared) *
                       lags_at(context.fluid, *density, *temperature).longer();
  if (phase <= kLargestPhase) return;
  context.settings.warn(every.name(),
                        "solver.lag is not short beside the period of these sound "
                        "waves (omega tau is up to " +
                            rounded(phase, 2) +
                            "), so their spectrum and the theory beside it are not those "
                            "of Navier and Stokes");
}

double density_spectrum(const Fluid& fluid, const UniformState& state, double discrete_k_squared) {
  const double restoring = stiffness(fluid, state, discrete_k_squared);
  return restoring > 0 ? state.density * kBoltzmann * state.temperature / restoring : kUndefined;
}

// Fluctuations regress as the linearised equations say, so S(k, ω) = 2 S(k) Re R(iω), with R(z) the
// Laplace transform of the density's decay from δρ = 1, δT = 0 and v = 0:
//   R = 1 / (z + m c² / (1 + m A / (z + λk̃²/ρc_v))),  m = s·(z + (ηk̃² + (ζ + η/3) g g)/ρ)⁻¹ s,
// where c² is the stiffness and A = T (∂P/∂T)² / (ρ² c_v). A lag τ divides η, ζ or λ by 1 + zτ.
std::vector<double> dynamic_density_spectrum(const ModuleContext& context,
                                             const UniformState& state, const Index3& mode,
                                             std::span<const double> frequencies) {
  const auto [density, temperature] = state;
  const EquationOfState& eos = *context.fluid.eos;
  const auto [shear, bulk, conductivity] = acting_transport(context.fluid, density, temperature);
  const double k_squared = DiscreteWavenumber(context.grid).squared(mode);
  const auto [ss, sg, gg] = context.grid.staggered
                                ? Gradients{k_squared, k_squared, k_squared}
                                : gradients(context.grid, wave_vector(context.grid, mode));
  const double heat_capacity = density * eos.heat_capacity(density, temperature);
  const double coupling =
      temperature * std::pow(eos.dp_dt(density, temperature), 2) / (density * heat_capacity);
  const Lags lags = lags_at(context.fluid, density, temperature);

  std::vector<double> spectrum;
  for (const double frequency : frequencies) {
    // The small real part keeps ω = 0 finite where a decay rate is zero.
    const Complex z(1e-30, frequency);
    const Complex per_density = 1.0 / (density * (1.0 + z * lags.stress));
    const Complex dilatation = (bulk + shear / 3) * per_density;
    const Complex damped = z + shear * per_density * k_squared;
    const Complex m = (ss - dilatation * sg * sg / (damped + dilatation * gg)) / damped;
    const Complex thermal =
        coupling / (z + conductivity / heat_capacity * k_squared / (1.0 + z * lags.heat));
    const Complex decay =
        1.0 / (z + m * stiffness(context.fluid, state, k_squared) / (1.0 + m * thermal));
    spectrum.push_back(2 * density_spectrum(context.fluid, state, k_squared) * decay.real());
  }
  return spectrum;
}

}  // namespace binodal

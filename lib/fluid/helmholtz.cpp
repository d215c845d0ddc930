// What is found out about a Helmholtz energy once, before a run.
#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/helmholtz.hpp>

#include "fluid/helmholtz_tables.hpp"
#include "fluid/roots.hpp"
#include "settings/editor.hpp"

namespace binodal::detail {
namespace {

constexpr int kSamples = 192;  // of an isotherm
using Samples = std::array<double, kSamples>;

/// An isotherm, at even steps up to the greatest density.
class Isotherm {
 public:
  Isotherm(const HelmholtzFluid& fluid, double temperature) {
    for (int i = 0; i < kSamples; ++i) density_[i] = fluid.max_density() * (i + 1) / kSamples;
    Samples temperatures;
    temperatures.fill(temperature);
    fluid.response(kSamples, density_.data(), temperatures.data(), slope_.data(), c_v_.data());
    fluid.dp_drhos(kSamples, density_.data(), temperatures.data(), slope_.data());
  }

  [[nodiscard]] bool has_loop() const { return std::ranges::min(slope_) < 0; }
  /// Whether the pressure falls in at most one interval, short of the end, and c_v is positive.
  [[nodiscard]] bool is_sound() const {
    int loops = slope_[0] < 0 ? 1 : 0;
    for (int i = 1; i < kSamples; ++i) loops += slope_[i] < 0 && slope_[i - 1] >= 0 ? 1 : 0;
    return loops <= 1 && slope_.back() > 0 &&
           std::ranges::all_of(c_v_, [](double c_v) { return c_v > 0; });
  }
  /// The two samples on either side of the one with the least ∂P/∂ρ.
  [[nodiscard]] std::pair<double, double> around_softest() const {
    const auto softest = static_cast<int>(std::ranges::min_element(slope_) - slope_.begin());
    return {density_[std::max(softest - 1, 0)], density_[std::min(softest + 1, kSamples - 1)]};
  }

 private:
  Samples density_;
  Samples slope_;
  Samples c_v_;
};

/// The hottest state with ∂P/∂ρ = 0.
std::optional<CriticalPoint> find_critical_point(const HelmholtzFluid& fluid) {
  constexpr double kHottest = 3e4;
  constexpr double kColdest = 0.1;
  constexpr double kRatio = 1.25;
  double cold = kHottest;
  if (Isotherm(fluid, cold).has_loop()) return std::nullopt;
  while (!Isotherm(fluid, cold).has_loop()) {
    cold /= kRatio;
    if (cold < kColdest) return std::nullopt;
  }
  const auto softest = [&](double t) {
    const auto [low, high] = Isotherm(fluid, t).around_softest();
    return place_of_minimum([&](double rho) { return fluid.dp_drho(rho, t); }, low, high);
  };
  // The samples may have missed a narrow loop at the temperature before.
  const double t =
      root([&](double at) { return fluid.dp_drho(softest(at), at); }, cold, cold * kRatio * kRatio);
  return CriticalPoint{softest(t), t, fluid.pressure(softest(t), t)};
}

/// From `start` down, in steps of 2%, as far as a tenth of it.
double find_least_temperature(const HelmholtzFluid& fluid, double start) {
  constexpr double kRatio = 0.98;
  if (!Isotherm(fluid, start).is_sound()) {
    throw InputError(
        "the Helmholtz energy of this fluid.eos has, with these settings, a negative heat capacity "
        "or a second loop at every temperature");
  }
  double t = start;
  while (t > 0.1 * start && Isotherm(fluid, kRatio * t).is_sound()) t *= kRatio;
  return t;
}

}  // namespace

HelmholtzFluid::HelmholtzFluid(Settings& settings)
    : gas_(settings),
      gas_constant_(kBoltzmann / gas_.molecular_mass),
      per_mass_(1 / gas_.molecular_mass) {
  if (const auto* given =
          std::get_if<double>(SettingsEditor::value(settings, "initial.temperature"))) {
    initial_temperature_ = *given;
  }
}

HelmholtzFluid::~HelmholtzFluid() = default;

void HelmholtzFluid::scan_isotherms(double max_number_density) {
  max_density_ = max_number_density * gas_.molecular_mass;
  if (!(max_density_ > 0 && std::isfinite(max_density_))) {
    throw Error("a Helmholtz energy needs a finite, positive max_number_density()");
  }
  critical_ = find_critical_point(*this);
  least_temperature_ = find_least_temperature(*this, temperature_scale());
  if (!critical_) least_temperature_ = find_least_temperature(*this, least_temperature_);
}

double HelmholtzFluid::temperature_scale() const {
  constexpr double kWithoutCriticalPoint = 300;  // K
  return critical_ ? critical_->temperature : kWithoutCriticalPoint;
}

const HelmholtzTables& HelmholtzFluid::tables() const {
  std::call_once(tables_made_, [&] {
    // The narrower the range, the fewer patches fail. Those of water's vapour go first.
    const double scale = temperature_scale();
    const double cold =
        std::max(0.35 * scale, 0.7 * std::min(initial_temperature_.value_or(0), scale));
    const double hot = std::max(2.5 * scale, 2 * initial_temperature_.value_or(2 * scale));
    tables_ = std::make_unique<HelmholtzTables>(*this, std::max(least_temperature_, cold), hot);
  });
  return *tables_;
}

void HelmholtzFluid::temperature_and_pressure(int count, const double* density,
                                              const double* energy, double* temperature,
                                              double* pressure) const {
  tables().temperature_and_pressure(count, density, energy, temperature, pressure);
}
void HelmholtzFluid::energies(int count, const double* density, const double* temperature,
                              double* energy) const {
  tables().energies(count, density, temperature, energy);
}
void HelmholtzFluid::entropies_and_potentials(int count, const double* density,
                                              const double* temperature, double* entropy,
                                              double* chemical_potential) const {
  tables().entropies_and_potentials(count, density, temperature, entropy, chemical_potential);
}

double HelmholtzFluid::pressure(double density, double temperature) const {
  return state(density, temperature).pressure();
}
double HelmholtzFluid::energy(double density, double temperature) const {
  return state(density, temperature).energy();
}
double HelmholtzFluid::entropy(double density, double temperature) const {
  return state(density, temperature).entropy();
}
double HelmholtzFluid::heat_capacity(double density, double temperature) const {
  return state(density, temperature).heat_capacity();
}
double HelmholtzFluid::dp_drho(double density, double temperature) const {
  return state(density, temperature).dp_drho();
}
double HelmholtzFluid::dp_dt(double density, double temperature) const {
  return state(density, temperature).dp_dt();
}

}  // namespace binodal::detail

// The shear viscosity and the conductivity of each named fluid, as functions of ρ and T.
//
// scripts/fluid_fits fits them to reference correlations, with isotherms that rise smoothly through
// the two-phase region. A liquid's viscosity magnifies any error in its density, so pc-saft has
// fits of its own, which give it the real fluid's coefficients at the same T and P.
//
// The correlations are as CoolProp has them, xenon's as in pychemqt, and that of ljts as in
// ls1-mardyn. The last holds above a density of 0.3, and the dilute gas of ljts is Chapman and
// Enskog's for the truncated potential.
#include <algorithm>
#include <binodal/fitted_transport.hpp>
#include <binodal/functions.hpp>
#include <binodal/single_pack.hpp>
#include <binodal/substance.hpp>

namespace binodal {
namespace {

/// A coefficient is T exp Σ c[j][i] xⁱ yʲ, in CGS. Over the fitted states x, which is linear in ρ,
/// and y, which is linear in 1/T, go from −1 to 1.
using Surface = std::array<std::array<float, 7>, 4>;

struct Fit {
  const char* name;
  const char* model;  ///< whose densities x stands for; empty for the real fluid's
  FittedTransportLaw::States states;
  Surface viscosity;
  Surface conductivity;
};

constexpr auto kFits = std::to_array<Fit>({
#include "measured_transport_fits.inc"
});

// The fits are smooth this far beyond their states, and keep their last value from there.
constexpr double kColder = 0.9;
constexpr double kHotter = 1.2;
constexpr double kDenser = 1.08;

/// Two packs in single precision, which is far finer than the fits and halves their cost.
using Floats = float __attribute__((vector_size(sizeof(Pack))));

/// exp Σ c[j][i] xⁱ yʲ, to about 1e-6.
Floats exponential(const Surface& c, Floats x, Floats y) {
  using Bits = std::uint32_t __attribute__((vector_size(sizeof(Pack))));
  const Floats sum = polynomial(std::array{polynomial(c[0], x), polynomial(c[1], x),
                                           polynomial(c[2], x), polynomial(c[3], x)},
                                y);
  // sum = k ln 2 + r. Adding kShift rounds k to an integer, and leaves that in the low bits.
  constexpr float kShift = 0x1.8p23F;
  constexpr std::array<float, 7> kSeries = {1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720};
  const Floats shifted = sum * std::numbers::log2e_v<float> + kShift;
  const Floats series = polynomial(kSeries, sum - (shifted - kShift) * std::numbers::ln2_v<float>);
  return std::bit_cast<Floats>(std::bit_cast<Bits>(series) + (std::bit_cast<Bits>(shifted) << 23));
}

bool has_built_in_parameters(const Settings& settings) {
  constexpr std::array kKeys = {
      "parameter_file",     "segments",           "segment_diameter", "segment_energy",
      "association_volume", "association_energy", "sites_a",          "sites_b"};
  return std::ranges::none_of(
      kKeys, [&](const char* key) { return settings.is_given(std::string("fluid.") + key); });
}

const Fit& fit_for(Settings& settings) {
  const std::string name = substance_name(settings);
  const std::string own =
      has_built_in_parameters(settings) ? settings.get<std::string>("fluid.eos") : "";
  for (const std::string& model : {own, std::string()}) {
    for (const Fit& fit : kFits) {
      if (name == fit.name && model == fit.model) return fit;
    }
  }
  settings.refuse("fluid.transport",
                  "only a named fluid has measured coefficients. Choose one with fluid.name, or "
                  "give them with fluid.transport = constant");
}

class MeasuredTransport final : public FittedTransportLaw {
 public:
  explicit MeasuredTransport(const Context& context)
      : fit_(fit_for(context.settings)), bulk_viscosity_(context.reference.bulk_viscosity) {}

  [[nodiscard]] States fitted_states() const override { return fit_.states; }
  [[nodiscard]] std::optional<TransportCoefficients<double>> uniform() const override {
    return std::nullopt;
  }

  BINODAL_HOT_LOOP void evaluate(int count, const double* density, const double* temperature,
                                 const TransportCoefficients<double*>& result) const override {
    for (int first = 0; first < count; first += kChunk) {
      evaluate_chunk(std::min(kChunk, count - first), density + first, temperature + first,
                     {result.shear_viscosity + first, result.bulk_viscosity + first,
                      result.conductivity + first});
    }
  }

 private:
  static constexpr int kChunk = 128;
  using Row = std::array<float, kChunk + kLanes>;  // a pack more fills the last Floats

  static Pack within(Pack value, double low, double high) {
    return min(max(value, broadcast(low)), broadcast(high));
  }

  void evaluate_chunk(int count, const double* density, const double* temperature,
                      TransportCoefficients<double*> rows) const {
    const auto [cold, hot, dense] = fit_.states;
    const auto per_half_span = static_cast<float>(2 / (1 / cold - 1 / hot));
    const auto y_offset = static_cast<float>(per_half_span / hot + 1);
    // They hold x and T, and then η and λ.
    alignas(64) Row first;
    alignas(64) Row second;
    for (int i = 0; i < count; i += kLanes) {
      store(&first[i], within(load(density + i), 0, kDenser * dense) * (2 / dense) - 1.0);
      store(&second[i], within(load(temperature + i), kColder * cold, kHotter * hot));
    }
    store(&first[count], Pack{});
    store(&second[count], broadcast(hot));
    for (int i = 0; i < count; i += 2 * kLanes) {
      Floats x;
      Floats t;
      std::memcpy(&x, &first[i], sizeof x);
      std::memcpy(&t, &second[i], sizeof t);
      const Floats y = per_half_span / t - y_offset;
      const Floats viscosity = t * exponential(fit_.viscosity, x, y);
      const Floats conductivity = t * exponential(fit_.conductivity, x, y);
      std::memcpy(&first[i], &viscosity, sizeof viscosity);
      std::memcpy(&second[i], &conductivity, sizeof conductivity);
    }
    const Pack bulk_viscosity = broadcast(bulk_viscosity_);
    for (int i = 0; i < count; i += kLanes) {
      store(rows.shear_viscosity + i, load(&first[i]));
      store(rows.bulk_viscosity + i, bulk_viscosity);
      store(rows.conductivity + i, load(&second[i]));
    }
  }

  const Fit& fit_;
  double bulk_viscosity_;
};

const Registration<TransportLaw, MeasuredTransport> kMeasured{
    "measured",
    "The named fluid's shear viscosity and conductivity at each density and temperature. The bulk "
    "viscosity is fluid.bulk_viscosity, or zero."};

}  // namespace
}  // namespace binodal

// The shear viscosity and the conductivity of each named fluid, as functions of ρ and T.
//
// They are least-squares fits to reference correlations, which docs/real-fluids.md names, with a
// penalty on curvature that carries them smoothly through the two-phase region.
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
  FittedTransportLaw::States states;
  Surface viscosity;
  Surface conductivity;
};

// clang-format off
constexpr std::array<Fit, 8> kFits = {{
    {"argon",
     {83, 450, 1.49},
     {{{-12.7491, 1.6106, 0.2435, 0.0097, 0.1231, -0.0231, -0.0350},
       {0.4574, 0.4573, -0.2093, 0.0731, 0.5566, 0.0544, -0.2064},
       {-0.1828, -0.1676, -0.0323, -0.0290, -0.0130, 0.0323, -0.0119},
       {0.1064, 0.0094, 0.2607, 0.0812, -0.4646, -0.0816, 0.1676}}},
     {{{3.4916, 0.8593, -0.0350, 1.0541, -0.3460, -0.4428, 0.2125},
       {0.7423, -0.3311, -0.1969, 1.0774, -0.6394, -0.4895, 0.3531},
       {-0.3406, 0.5057, 0.1745, -0.9273, 0.1654, 0.3632, -0.1287},
       {-0.1982, 0.5602, -0.0643, -0.9948, 0.6996, 0.4502, -0.3515}}}},
    {"nitrogen",
     {63, 380, 0.91},
     {{{-12.8317, 1.7276, 0.1837, -0.0359, 0.3216, 0.0325, -0.1346},
       {0.5426, 0.4199, -0.0695, 0.2303, 0.2867, -0.0297, -0.1104},
       {-0.1117, -0.1467, 0.1284, 0.1040, -0.3453, -0.0595, 0.1342},
       {0.2356, 0.1218, -0.0110, -0.1072, -0.1949, 0.0166, 0.0729}}},
     {{{3.9050, 0.8704, 0.3659, 1.2239, -1.0764, -0.6028, 0.5260},
       {0.7710, -0.2743, -0.2047, 1.0014, -0.5288, -0.3842, 0.2689},
       {-0.3507, 0.5986, -0.3068, -1.2396, 1.0696, 0.5995, -0.5232},
       {-0.1610, 0.5877, -0.0508, -0.9415, 0.4916, 0.3388, -0.2241}}}},
    {"co2",
     {216, 910, 1.24},
     {{{-13.4864, 1.4050, 0.1052, -0.0797, 0.2561, -0.0123, -0.0757},
       {0.4022, 0.4087, -0.1489, 0.1904, 0.2575, -0.1456, -0.0208},
       {-0.1685, 0.0776, 0.1261, -0.1853, -0.0840, 0.0669, 0.0142},
       {-0.0374, -0.0139, 0.2477, -0.1082, -0.2092, 0.0927, 0.0182}}},
     {{{2.9926, 0.7935, 0.1276, 0.7482, -0.3694, -0.3489, 0.2166},
       {0.6625, -0.5410, -0.3027, 1.7079, -0.6580, -0.7766, 0.4600},
       {0.0583, 0.0768, -0.5700, -0.4674, 0.5498, 0.2112, -0.2142},
       {-0.1712, 0.6964, 0.0644, -1.1714, 0.5708, 0.5393, -0.3558}}}},
    {"sf6",
     {223, 640, 1.94},
     {{{-13.2149, 1.6955, 0.1796, 0.1258, 0.3372, -0.1047, -0.0859},
       {0.2682, 0.2031, -0.3131, 0.0788, 0.5491, -0.0061, -0.1732},
       {-0.0702, 0.0472, 0.1594, -0.2031, -0.1941, 0.1105, 0.0295},
       {0.0953, -0.0027, 0.1584, -0.0286, -0.4017, -0.0036, 0.1322}}},
     {{{2.5824, 0.6713, -0.0556, 0.6776, -0.0702, -0.3159, 0.1123},
       {0.1864, -0.4358, -0.1391, 1.4347, -0.6164, -0.7874, 0.4802},
       {-0.0694, 0.2487, -0.0752, -0.5079, 0.1278, 0.2110, -0.0876},
       {-0.2279, 0.6048, 0.1310, -1.1778, 0.5353, 0.5979, -0.3742}}}},
    {"xenon",
     {161, 580, 3.11},
     {{{-12.7017, 1.4668, -0.0469, 0.3039, 0.5057, -0.1003, -0.1553},
       {0.5225, 0.3212, -0.7269, 0.0619, 0.9363, 0.0363, -0.3026},
       {-0.2125, 0.1261, 0.5270, -0.3263, -0.5463, 0.1261, 0.1383},
       {-0.1341, -0.1024, 0.5574, 0.1769, -0.6187, -0.0981, 0.2041}}},
     {{{2.2711, 0.8354, 0.1843, 1.0716, -0.6654, -0.4247, 0.3028},
       {0.6300, -0.2604, -0.2361, 0.7232, -0.3842, -0.2682, 0.1934},
       {-0.2598, 0.5333, -0.0598, -0.9415, 0.5077, 0.3708, -0.2429},
       {-0.1908, 0.4232, 0.0228, -0.6496, 0.3856, 0.2355, -0.1751}}}},
    {"methane",
     {90, 570, 0.474},
     {{{-13.4383, 1.6752, 0.2022, 0.1794, 0.0348, -0.2205, 0.0897},
       {0.4559, 0.6865, -0.5017, 0.0594, 1.0576, -0.0330, -0.3267},
       {-0.2961, -0.0318, 0.1396, -0.3336, 0.1309, 0.2792, -0.1719},
       {0.0307, -0.1296, 0.6902, 0.1460, -0.9602, -0.0440, 0.2998}}},
     {{{3.8975, 0.6430, 0.3912, 1.3208, -0.9919, -0.5543, 0.4499},
       {0.8355, -0.5909, -0.2057, 1.2746, -0.5220, -0.3338, 0.1951},
       {-0.3045, 0.4933, -0.3049, -1.2175, 0.9605, 0.5276, -0.4447},
       {-0.3993, 1.0106, 0.0826, -1.1891, 0.4351, 0.2996, -0.1506}}}},
    {"water",
     {273, 1160, 1.05},
     {{{-13.7129, 1.8109, -0.0140, -0.4874, 0.3161, 0.0872, -0.0866},
       {0.4635, 1.4646, 0.8398, -0.9944, -0.4410, 0.4642, -0.0294},
       {0.7158, -0.0601, -0.1025, 0.3403, -0.5120, -0.0702, 0.1654},
       {0.8673, -0.1896, -1.1762, 0.6763, 0.4790, -0.3417, 0.0045}}},
     {{{4.9118, 0.1799, -0.8148, 1.7404, -0.7593, -0.3032, 0.2138},
       {1.2448, -0.7931, -0.7698, 1.7949, -1.2148, -0.8186, 0.7062},
       {-0.8559, 1.0911, 0.5741, -1.1611, 0.4910, 0.0905, -0.0655},
       {-0.9765, 0.6764, 0.5497, -1.4061, 0.9813, 0.7147, -0.6072}}}},
    {"ljts",
     {85, 370, 1.48},
     {{{-12.6559, 1.4527, 0.1836, 0.2919, 0.1747, -0.0650, -0.0708},
       {0.4911, 0.2261, -0.2588, 0.2649, 0.2710, -0.0607, -0.0816},
       {-0.2295, 0.0881, 0.1708, -0.2637, -0.1288, 0.0713, 0.0321},
       {0.0547, 0.1231, 0.2031, -0.0925, -0.2389, 0.0094, 0.0774}}},
     {{{3.2967, 1.4500, 0.1220, 0.0622, -0.1809, -0.0321, 0.0645},
       {0.3332, 0.4001, -0.1651, -0.1918, 0.1481, 0.0648, -0.0527},
       {-0.1496, -0.0012, -0.0371, -0.1158, 0.1049, 0.0439, -0.0417},
       {0.1236, -0.1039, -0.0234, 0.1700, -0.0626, -0.0558, 0.0306}}}},
}};
// clang-format on

// The fits are smooth this far beyond their states, and are held at their last value from there.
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

const Fit& fit_for(Settings& settings) {
  const std::string name = substance_name(settings);
  for (const Fit& fit : kFits) {
    if (name == fit.name) return fit;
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

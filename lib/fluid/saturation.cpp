#include "fluid/saturation.hpp"

#include <binodal/functions.hpp>

namespace binodal {
namespace {

/// With u = (1 − T/T_c)^⅓, and S the polynomial in u that has these coefficients:
/// ρ_l/ρ_c = 1 + u S,  ln(ρ_v/ρ_c) = u S T_c/T  and  ln(P/P_c) = u³ S T_c/T.
struct Fit {
  const char* name;
  std::array<double, 6> liquid_density;
  std::array<double, 6> vapour_density;
  std::array<double, 6> pressure;
};

// Fitted from the triple point to kHottest: to the reference equations of state in CoolProp's fluid
// files, within 0.4%, and for ljts to the correlations of Vrabec et al. (2006), within 0.7%.
constexpr double kHottest = 0.997;  // of T_c
// clang-format off
constexpr std::array<Fit, 8> kFits = {{
    {"argon",
     {1.4880, 0.8761, -0.1782, 0.5818, -1.0090, 0.7259},
     {-1.3882, -3.4981, 8.4022, -26.9203, 36.4188, -18.4854},
     {-6.0364, 0.8182, 2.3011, -9.2309, 15.8425, -9.7851}},
    {"nitrogen",
     {1.5564, 0.5246, 1.1447, -1.9007, 1.3297, -0.1347},
     {-1.3469, -4.7650, 15.3911, -45.0605, 58.1363, -28.5144},
     {-6.2249, 0.1231, 7.5341, -23.6865, 33.4296, -17.9531}},
    {"co2",
     {1.7111, 0.6894, 0.3605, 0.4108, -1.6614, 1.4070},
     {-1.6808, -2.7066, 3.1279, -15.8558, 25.7180, -16.1164},
     {-7.1797, 1.6084, -1.4061, 1.0047, 3.1181, -5.7635}},
    {"sf6",
     {1.6868, 0.9919, -1.1394, 2.6418, -3.1168, 1.6116},
     {-1.6482, -3.1656, 4.9450, -18.8860, 27.8634, -16.3603},
     {-7.2133, 1.3829, -0.5500, 0.2373, 2.8336, -4.8521}},
    {"xenon",
     {1.1971, 5.6231, -21.4985, 44.4427, -43.7770, 16.7895},
     {-0.8909, -7.8547, 23.7339, -54.2254, 60.8056, -27.2148},
     {-6.1047, 0.6573, 3.3772, -10.7684, 16.3871, -9.6775}},
    {"methane",
     {1.4952, 1.0680, -1.0498, 2.2335, -2.4489, 1.1526},
     {-1.2550, -5.7191, 18.9965, -50.7403, 61.8241, -28.8677},
     {-6.0796, -0.2598, 8.5213, -24.0631, 31.9335, -16.3125}},
    {"water",
     {2.2830, -3.0016, 21.5501, -53.1947, 61.7461, -27.8837},
     {-1.5055, -10.0651, 38.7235, -100.4664, 122.1393, -58.2018},
     {-7.8479, -1.7758, 19.7476, -52.2095, 64.6208, -32.3557}},
    {"ljts",
     {1.8156, 0.0012, 0.4338, 0.0767, 0.0910, -0.0138},
     {-2.0355, 1.3335, -15.8873, 32.6871, -30.7209, 9.4940},
     {-5.5564, 0.5493, -2.6540, 6.2524, -7.1380, 3.2774}},
}};
// clang-format on

}  // namespace

std::optional<Saturation> measured_saturation(const NamedFluid& fluid, double temperature) {
  const CriticalPoint& critical = fluid.critical;
  const double reduced = temperature / critical.temperature;
  if (temperature < fluid.triple_temperature || reduced > kHottest) return std::nullopt;
  const double u = std::cbrt(1 - reduced);
  for (const Fit& fit : kFits) {
    if (fluid.names.front() != fit.name) continue;
    return Saturation{
        critical.pressure * std::exp(u * u * u * polynomial(fit.pressure, u) / reduced),
        critical.density * std::exp(u * polynomial(fit.vapour_density, u) / reduced),
        critical.density * (1 + u * polynomial(fit.liquid_density, u))};
  }
  return std::nullopt;
}

}  // namespace binodal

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

// scripts/fluid_fits fits them from the triple point to kHottest: to the reference equations of
// state in CoolProp, within 0.5%, and for ljts to the correlations of Vrabec et al. (2006), within
// 1%.
constexpr double kHottest = 0.997;  // of T_c
constexpr auto kFits = std::to_array<Fit>({
#include "fluid/saturation_fits.inc"
});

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

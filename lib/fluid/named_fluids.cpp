#include "fluid/named_fluids.hpp"

#include <algorithm>
#include <cmath>

#include "settings/lennard_jones.hpp"

namespace binodal {

namespace {

/// The simulations of Vrabec et al., Mol. Phys. 104, 1509 (2006), which begin at T = 0.64. The
/// critical pressure and ω are those of their fit to the vapour pressure.
NamedFluid truncated_lennard_jones() {
  using lennard_jones::unit_of;
  return {.names = {"ljts"},
          .critical = {0.319 * unit_of({1, -3}), 1.0779 * lennard_jones::kTemperature,
                       0.093453 * unit_of({1, -1, -2})},
          .molar_mass = lennard_jones::kMolarMass,
          .acentric_factor = 0.0228,
          .heat_capacity = 1.5,
          .surface_tension_fit = {{2.08 * unit_of({1, 0, -2}), 1.21}},
          .triple_temperature = 88.256,
          .is_lennard_jones = true};
}

}  // namespace

// Critical constants, acentric factors and triple points are those of CoolProp's fluid files, and
// the vibrations are fitted to its ideal-gas heat capacities, within 0.3%. The energy in a
// checkpoint rests on them, so they stay as released; scripts/fluid_fits prints a new fluid's. The
// surface tensions are the fits of Mulero et al., J. Phys. Chem. Ref. Data (2012), here in dyn/cm.
const std::vector<NamedFluid>& named_fluids() {
  // clang-format off
  static const std::vector<NamedFluid> fluids = {
      // names                          ρ_c      T_c       P_c          M            ω         c_v
      // fit of σ, triple point, limit of the fit, vibrations, and the limit of theirs
      {{"argon"},                      {0.5356,  150.687,  4.863e7},    39.948,      -0.00219, 1.5,
       {{37.0, 1.25}}, 83.806},
      {{"nitrogen", "n2"},             {0.3133,  126.192,  3.3958e7},   28.01348,    0.0372,   2.5,
       {{28.98, 1.246}}, 63.151, 0, {{{0.254, 2611}}}, 380},
      {{"co2", "carbon-dioxide"},      {0.4676,  304.1282, 7.3773e7},   44.0098,     0.22394,  2.5,
       {{78.63, 1.254}}, 216.592, 0, {{{2.247, 997}, {1.643, 2640}}}, 910},
      {{"sf6", "sulfur-hexafluoride"}, {0.7423,  318.7232, 3.754983e7}, 146.0554192, 0.21,     3,
       {{53.8, 1.271}, {-0.04064, 0.2116}}, 223.555, 0.02, {{{8.114, 642}, {6.865, 1194}}}, 640},
      {{"xenon"},                      {1.10286, 289.733,  5.842e7},    131.293,     0.00363,  1.5,
       {{-115.38, 1.0512}, {165.98, 1.098}}, 161.4, 0.02},
      {{"methane", "ch4"},             {0.16266, 190.564,  4.5992e7},   16.0428,     0.01142,  3,
       {{38.25, 1.191}, {-6.024, 5.422}, {-0.7065, 0.6161}},
       90.6941, 0.02, {{{3.902, 1879}, {2.973, 3055}}}, 570},
      {{"water", "h2o"},               {0.322,   647.096,  22.064e7},   18.015268,   0.34429,  3,
       {{-130.6, 2.471}, {215.1, 1.233}}, 273.16, 0, {{{0.848, 2113}, {2.098, 4935}}}, 1160},
      truncated_lennard_jones(),
  };
  // clang-format on
  return fluids;
}

double NamedFluid::dilute_heat_capacity(double temperature) const {
  double sum = heat_capacity;
  for (const Vibration& vibration : vibrations) {
    if (vibration.count == 0) continue;
    const double x = vibration.temperature / (2 * temperature);
    sum += vibration.count * std::pow(x / std::sinh(x), 2);
  }
  return sum;
}

std::optional<double> NamedFluid::surface_tension(double temperature) const {
  const double distance = 1 - temperature / critical.temperature;
  if (distance <= 0) return std::nullopt;
  constexpr double kCriticalExponent = 1.26;  // 2ν of the 3D Ising class
  const double fitted = std::max(distance, fit_limit);
  double sum = 0;
  for (const Power& term : surface_tension_fit) {
    sum += term.amplitude * std::pow(fitted, term.exponent);
  }
  return sum * std::pow(distance / fitted, kCriticalExponent);
}

namespace {

constexpr const char* kCustom = "custom";

std::vector<std::string> allowed_names() {
  std::vector<std::string> names;
  for (const NamedFluid& fluid : named_fluids()) {
    names.insert(names.end(), fluid.names.begin(), fluid.names.end());
  }
  names.emplace_back(kCustom);
  return names;
}

const Setting<std::string> kName{{
    .name = "fluid.name",
    .help = "The substance, whose constants the other fluid settings override. Critical constants, "
            "a segment's or a parameter file without a name make it custom, which has no constants "
            "of its own.",
    .fallback = "argon",
    .words = allowed_names(),
}};

bool has_own_critical_point(const Settings& settings) {
  return settings.is_given("fluid.critical_temperature") ||
         settings.is_given("fluid.critical_pressure");
}

}  // namespace

const NamedFluid* named_fluid(Settings& settings) {
  // Another substance must not inherit the mass and viscosity of argon by default.
  if (!settings.is_given(kName.name()) &&
      (has_own_critical_point(settings) || has_own_segment(settings))) {
    settings.set(kName, std::string(kCustom));
  }
  const std::string name = settings[kName];
  for (const NamedFluid& fluid : named_fluids()) {
    if (std::ranges::find(fluid.names, name) != fluid.names.end()) return &fluid;
  }
  return nullptr;
}

bool is_argon(Settings& settings) {
  const NamedFluid* fluid = named_fluid(settings);
  return fluid != nullptr && fluid->names.front() == "argon";
}

bool is_lennard_jones(Settings& settings) {
  const NamedFluid* fluid = named_fluid(settings);
  return fluid != nullptr && fluid->is_lennard_jones;
}

bool has_own_segment(const Settings& settings) {
  return settings.is_given("fluid.segment_diameter") || settings.is_given("fluid.segment_energy") ||
         settings.is_given("fluid.parameter_file");
}

bool is_paper_argon(Settings& settings) {
  return is_argon(settings) && settings.get<std::string>("fluid.eos") == "van-der-waals" &&
         !has_own_critical_point(settings);
}

}  // namespace binodal

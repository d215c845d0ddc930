#include "diagnostics/interface_foot.hpp"

#include <algorithm>
#include <binodal/psi_table.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/kappa_law.hpp"

namespace binodal {
namespace {

constexpr double kWidestCell = 0.5;       // in widths; larger ones hold an interface back
constexpr double kLeastFaceValue = 0.65;  // of ⟨ρ⟩; with less, a moving interface is braked
constexpr double kGainWorthTelling = 3;

/// The flat interface on the grid: κ₀ ψ′ DGψ = μ(ρ) − μ_v, marched from the vapour cell by cell.
class DiscreteFoot {
 public:
  DiscreteFoot(const EquationOfState& eos, const Coexistence& phases, const Kappa& kappa)
      : eos_(eos), phases_(phases), kappa_(kappa), psi_(kappa, eos) {}

  /// The least ρ̂/⟨ρ⟩ on any face, wherever the interface lies between the cells.
  [[nodiscard]] double least_face_value(double spacing) const {
    constexpr int kPlaces = 8;
    const double vapour = phases_.vapour_density;
    const double stiffness = eos_.dp_drho(vapour, phases_.temperature) / (vapour * kappa_(vapour));
    const double growth = std::acosh(1 + stiffness * spacing * spacing / 2);  // of a small excess
    double least = 1;
    for (int place = 0; place < kPlaces; ++place) {
      const double excess = 1e-3 * vapour * std::exp(-growth * place / kPlaces);
      std::array rho = {vapour, vapour, vapour + excess * std::exp(-growth), vapour + excess};
      while (rho[2] < (vapour + phases_.liquid_density) / 2 && rho[3] > rho[2]) {
        rho = {rho[1], rho[2], rho[3], next_density(rho[2], rho[3], spacing)};
        least = std::min(least, (7 - (rho[0] + rho[3]) / (rho[1] + rho[2])) / 6);
      }
    }
    return least;
  }

 private:
  /// No more than the liquid's.
  [[nodiscard]] double next_density(double before, double here, double spacing) const {
    const auto [value, slope] = psi_.at(here);
    const double pull =
        chemical_potential(eos_, here, phases_.temperature) - phases_.chemical_potential;
    const double wanted =
        2 * value - psi_.at(before).value + spacing * spacing * pull / (kappa_.scale * slope);
    double low = here;
    double high = phases_.liquid_density;
    for (int halvings = 0; halvings < 36; ++halvings) {
      const double middle = std::sqrt(low * high);
      (psi_.at(middle).value < wanted ? low : high) = middle;
    }
    return low;
  }

  const EquationOfState& eos_;
  const Coexistence& phases_;
  Kappa kappa_;
  PsiTable psi_;
};

}  // namespace

double largest_staggered_spacing(const EquationOfState& eos, const Coexistence& phases,
                                 const Kappa& kappa) {
  if (kappa.law == nullptr) {
    return std::min(kWidestCell, std::cbrt(40 / (phases.liquid_density / phases.vapour_density)));
  }
  const DiscreteFoot foot(eos, phases, kappa);
  const double width = interface_width(eos, phases, kappa);
  double spacing = kWidestCell;
  while (spacing > 1e-3 && foot.least_face_value(spacing * width) < kLeastFaceValue)
    spacing *= 0.97;
  return spacing;
}

std::optional<std::string> gain_from_knee(const Model& model, const Coexistence& phases) {
  const Fluid& fluid = model.fluid();
  if (fluid.kappa_law || !(fluid.kappa > 0)) return std::nullopt;
  const EquationOfState& eos = *fluid.eos;
  const Kappa constant = fluid.kappa_curve();
  if (largest_staggered_spacing(eos, phases, constant) == kWidestCell) return std::nullopt;
  const KappaKnee knee(automatic_knee(phases));
  const Kappa rising(
      kappa_for_surface_tension(eos, phases, surface_tension(eos, phases, constant), &knee), &knee);

  const auto axes = static_cast<double>(
      std::ranges::count_if(model.grid().cells, [](Index cells) { return cells > 1; }));
  const auto spacing = [&](const Kappa& kappa) {
    return largest_staggered_spacing(eos, phases, kappa) * interface_width(eos, phases, kappa);
  };
  // Of the liquid's fastest wave.
  const auto frequency = [&](const Kappa& kappa, double cell) {
    const double rho = phases.liquid_density;
    const double k2 = 4 * axes / (cell * cell);
    const double sound = fluid.isothermal ? eos.dp_drho(rho, phases.temperature)
                                          : sound_speed_squared(eos, rho, phases.temperature);
    return std::sqrt(k2 * (sound + kappa(rho) * rho * k2));
  };
  const double fine = spacing(constant);
  const double coarse = spacing(rising);
  const double fewer = std::pow(coarse / fine, axes);
  const double longer = frequency(constant, fine) / frequency(rising, coarse);
  if (!(fewer * longer > kGainWorthTelling)) return std::nullopt;
  return "fluid.kappa_knee = auto allows cells of " + rounded(0.99 * coarse, 3) +
         " cm in place of " + rounded(0.99 * fine, 3) + " cm: " + rounded(fewer, 2) +
         " times fewer, and a step for waves " + rounded(longer, 2) + " times as long";
}

}  // namespace binodal

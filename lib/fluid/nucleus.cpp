// The critical nucleus, by shooting from its centre (Cahn and Hilliard).
#include <algorithm>
#include <array>
#include <binodal/nucleus.hpp>
#include <cmath>
#include <numbers>

#include "fluid/roots.hpp"

namespace binodal {
namespace {

/// The area of a sphere of unit radius, or the length of such a circle.
double unit_surface(int dimension) { return 2 * (dimension - 1) * std::numbers::pi; }

/// p' + (d − 1) p/r = [μ(ρ) − μ_fluid]/√(κκ₀) for the slope p = √(κ/κ₀) ρ', with p(0) = 0.
///
/// A shot that starts too near the inner bulk density passes the fluid's, and one that starts too
/// far from it turns back. The centre of a large nucleus differs from that bulk by less than
/// round-off, so shots are numbered by `reach`. For a negative one the centre is exp(−reach) times
/// a tiny offset from the bulk. For a positive one that offset holds out to `reach` times the
/// bulk's correlation length.
class Shooting {
 public:
  Shooting(const EquationOfState& eos, double density, double temperature, const Kappa& kappa,
           int dimension, double inner_density)
      : eos_(eos),
        outer_(density),
        inner_(inner_density),
        temperature_(temperature),
        kappa_(kappa),
        dimension_(dimension),
        potential_(chemical_potential(eos, density, temperature)),
        offset_(std::copysign(1e-5 * std::min(inner_, std::abs(outer_ - inner_)), outer_ - inner_)),
        inner_length_(1 / std::sqrt(stiffness(inner_) / kappa.factor(inner_))) {}

  /// `spinodal` is the limit of the fluid's own phase, and `radius` a first estimate.
  [[nodiscard]] std::optional<Nucleus> solve(double spinodal, double radius) const {
    double low = -std::log((spinodal - inner_) / offset_);
    double high = 2 * radius / inner_length_;
    for (int tries = 0; !shoot(high).passes; ++tries) {
      if (tries == 10) return std::nullopt;
      high = 2 * high + 1;
    }
    Shot shot;
    for (int halvings = 0; halvings < 80 && shot.miss > kCloseEnough; ++halvings) {
      const double middle = (low + high) / 2;
      shot = shoot(middle);
      (shot.passes ? high : low) = middle;
      if (!(low < (low + high) / 2 && (low + high) / 2 < high)) break;
    }
    if (!(shot.miss < kWorstMiss)) return std::nullopt;
    return nucleus_of(shot);
  }

 private:
  static constexpr double kStep = 0.06;  // of the shortest length on which the solution changes
  static constexpr int kMostSteps = 20000;
  static constexpr double kCloseEnough = 1e-5;
  static constexpr double kWorstMiss = 1e-2;

  enum Variable { kDensity, kSlope, kSlopeSquaredIntegral, kMassIntegral, kVariables };
  using State = std::array<double, kVariables>;

  struct Shot {
    bool passes = false;
    double miss =
        1;  ///< how far from the fluid's density at rest it ends, over the nucleus's depth
    State end = {};
    std::vector<ProfilePoint> profile;
  };

  /// (∂μ/∂ρ)/κ₀
  [[nodiscard]] double stiffness(double rho) const {
    return eos_.dp_drho(rho, temperature_) / (rho * kappa_.scale);
  }

  /// [μ(ρ) − μ_fluid]/κ₀
  [[nodiscard]] double force(double rho) const {
    const double half = (rho - outer_) / 2;
    if (std::abs(half) > 5e-3 * outer_) {
      return (chemical_potential(eos_, rho, temperature_) - potential_) / kappa_.scale;
    }
    // Near the spinodal that difference would be mostly rounding. This is Gauss's rule.
    const double middle = outer_ + half;
    const double aside = std::sqrt(0.6) * half;
    return half / 9 *
           (8 * stiffness(middle) + 5 * (stiffness(middle - aside) + stiffness(middle + aside)));
  }

  [[nodiscard]] State rates(double r, const State& at) const {
    const double shell = dimension_ == 3 ? r * r : r;
    const double slope = at[kSlope];
    const double root = std::sqrt(kappa_.factor(at[kDensity]));
    const double pull = force(at[kDensity]) / root;
    return {slope / root, r > 0 ? pull - (dimension_ - 1) * slope / r : pull / dimension_,
            shell * slope * slope, shell * (at[kDensity] - outer_)};
  }

  /// One step of the classical Runge-Kutta method; returns its length. A step that follows the
  /// solution, and not an estimate of error, keeps the shots a smooth function of their reach.
  double advance(double r, State& at) const {
    const double rho = at[kDensity];
    const State first = rates(r, at);
    const double h = kStep / std::sqrt((std::abs(stiffness(rho)) + std::pow(at[kSlope] / rho, 2) +
                                        std::abs(force(rho) / (rho - outer_))) /
                                       kappa_.factor(rho));
    const auto further = [&](double distance, const State& rate) {
      State moved = at;
      for (int i = 0; i < kVariables; ++i) moved[i] += distance * rate[i];
      return rates(r + distance, moved);
    };
    const State second = further(h / 2, first);
    const State third = further(h / 2, second);
    const State fourth = further(h, third);
    for (int i = 0; i < kVariables; ++i) {
      at[i] += h / 6 * (first[i] + 2 * (second[i] + third[i]) + fourth[i]);
    }
    return h;
  }

  [[nodiscard]] Shot shoot(double reach) const {
    const double centre = inner_ + offset_ * std::exp(-std::min(reach, 0.0));
    const double depth = outer_ - centre;
    double r = std::max(reach, 0.0) * inner_length_;
    State at = {centre, 0, 0, -depth * std::pow(r, dimension_) / dimension_};
    Shot shot;
    if (r > 0) shot.profile.push_back({0, centre});
    double steepest = 0;
    for (int steps = 0; steps < kMostSteps; ++steps) {
      shot.profile.push_back({r, at[kDensity]});
      shot.end = at;
      r += advance(r, at);
      const double left = (outer_ - at[kDensity]) / depth;
      const double slope = at[kSlope] / depth;
      steepest = std::max(steepest, slope);
      if (left > 0 && slope > 0) continue;
      shot.passes = left <= 0;
      shot.miss = shot.passes ? slope / steepest : left;
      break;
    }
    return shot;
  }

  /// By the virial theorem, the barrier is ∫ κ|∇ρ|² dV/d.
  [[nodiscard]] Nucleus nucleus_of(const Shot& shot) const {
    const double centre = shot.profile.front().density;
    const auto fraction = [&](const ProfilePoint& point) {
      return (point.density - centre) / (outer_ - centre);
    };
    const auto beyond = std::ranges::find_if(
        shot.profile, [&](const ProfilePoint& point) { return fraction(point) >= 0.5; });
    const ProfilePoint& within = *std::prev(beyond);
    const double radius =
        std::lerp(within.position, beyond->position,
                  (0.5 - fraction(within)) / (fraction(*beyond) - fraction(within)));
    const double surface = unit_surface(dimension_);
    return {kappa_.scale / dimension_ * surface * shot.end[kSlopeSquaredIntegral], radius, centre,
            surface * shot.end[kMassIntegral], shot.profile};
  }

  const EquationOfState& eos_;
  double outer_;
  double inner_;
  double temperature_;
  Kappa kappa_;
  int dimension_;
  double potential_;
  double offset_;
  double inner_length_;
};

/// `sharp`, with the flat interface's profile at its edge.
Nucleus with_flat_edge(Nucleus sharp, const std::vector<ProfilePoint>& flat) {
  const double outwards = sharp.excess_mass < 0 ? 1 : -1;
  for (const auto& [position, density] : flat) {
    sharp.profile.push_back({sharp.radius + outwards * position, density});
  }
  sharp.profile.push_back({0, sharp.centre_density});
  std::ranges::sort(sharp.profile, {}, &ProfilePoint::position);
  return sharp;
}

}  // namespace

std::optional<Nucleus> classical_nucleus(const EquationOfState& eos, double density,
                                         double temperature, const Kappa& kappa, int dimension) {
  const Phase phase = phase_of(eos, density, temperature);
  const bool is_bubble = phase == Phase::kMetastableLiquid;
  if (!(kappa.scale > 0) || !(is_bubble || phase == Phase::kMetastableVapour)) return std::nullopt;
  const auto phases = coexistence(eos, temperature);
  if (!phases) return std::nullopt;

  const double potential = chemical_potential(eos, density, temperature);
  const auto excess = [&](double rho) {
    return chemical_potential(eos, rho, temperature) - potential;
  };
  const std::optional<double> inner = is_bubble ? root_below(excess, phases->vapour_density)
                                                : root_above(excess, phases->liquid_density, eos);
  if (!inner) return std::nullopt;
  const double drive = eos.pressure(*inner, temperature) - eos.pressure(density, temperature);
  if (!(drive > 0)) return std::nullopt;
  const double tension = surface_tension(eos, *phases, kappa);
  const double radius = (dimension - 1) * tension / drive;
  const double area = unit_surface(dimension) * std::pow(radius, dimension - 1);
  return Nucleus{tension * area / dimension,
                 radius,
                 *inner,
                 (*inner - density) * area * radius / dimension,
                 {}};
}

std::optional<Nucleus> critical_nucleus(const EquationOfState& eos, double density,
                                        double temperature, const Kappa& kappa, int dimension) {
  const auto sharp = classical_nucleus(eos, density, temperature, kappa, dimension);
  const auto phases = coexistence(eos, temperature);
  const auto limits = spinodal(eos, temperature);
  if (!sharp || !phases || !limits) return std::nullopt;
  // From here on the theories differ by less than the error of a shot, which grows with the radius.
  constexpr double kFlat = 5000;
  if (sharp->radius > kFlat * interface_width(eos, *phases, kappa)) {
    return with_flat_edge(*sharp, interface_profile(eos, *phases, kappa));
  }
  return Shooting(eos, density, temperature, kappa, dimension, sharp->centre_density)
      .solve(sharp->excess_mass < 0 ? limits->liquid_density : limits->vapour_density,
             sharp->radius);
}

std::optional<Nucleus> classical_nucleus(const EquationOfState& eos, double density,
                                         double temperature, double kappa, int dimension) {
  return classical_nucleus(eos, density, temperature, Kappa(kappa, nullptr), dimension);
}

std::optional<Nucleus> critical_nucleus(const EquationOfState& eos, double density,
                                        double temperature, double kappa, int dimension) {
  return critical_nucleus(eos, density, temperature, Kappa(kappa, nullptr), dimension);
}

}  // namespace binodal

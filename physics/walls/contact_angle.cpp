// A wall that the liquid meets at an angle θ:  κ ∂ρ/∂n = cos θ √(2κ Δω(ρ)).
//
// That is a wall energy which is flat at both coexistence densities, so that neither phase forms a
// film, and which differs between them by σ cos θ, as Young's law asks. The staggered scheme takes
// the simplest such energy itself:  φ = −σ cos θ x²(3 − 2x), with x = (ρ − ρ_v)/(ρ_l − ρ_v).
#include <algorithm>
#include <binodal/formula.hpp>
#include <binodal/thermodynamics.hpp>
#include <binodal/wall_density.hpp>
#include <cmath>
#include <numbers>

namespace binodal {
namespace {

const WallSetting<double> kAngle{{
    .name = "contact_angle",
    .help = "The contact angle in degrees, measured through the liquid: below 90 the liquid wets "
            "the wall.",
    .unit = "degree",
    .range = {.low = 0, .high = 180},
}};

const WallSetting<std::string> kAngleFormula{{
    .name = "contact_angle_formula",
    .help = "The contact angle in degrees, as a formula of x, y, z and Lx, Ly, Lz in cm.",
}};

double cosine_of(double degrees) { return std::sin((90 - degrees) * std::numbers::pi / 180); }

/// At the wall's own temperature if the phases coexist there, and otherwise at the initial one.
Coexistence phases_on_wall(const WallDensity::Context& context, const std::string& angle) {
  const auto of_wall = context.wall().temperature;
  const auto phases_at = [&](std::optional<double> temperature) {
    return temperature ? coexistence(*context.fluid.eos, *temperature) : std::nullopt;
  };
  if (const auto phases = phases_at(of_wall)) return *phases;
  if (const auto phases = phases_at(context.settings.find<double>("initial.temperature"))) {
    return *phases;
  }
  context.settings.refuse(angle,
                          "it needs a temperature at which liquid and vapour coexist: the wall's, "
                          "or else initial.temperature");
}

/// The cubic energy for one pair of coexisting phases.
struct Wetting {
  double adhesion = 0;  ///< σ cos θ
  double vapour_density = 0;
  double per_jump = 0;  ///< 1/(ρ_l − ρ_v)

  [[nodiscard]] WallDensity::Energy energy(double density) const {
    const double x = std::clamp((density - vapour_density) * per_jump, 0.0, 1.0);
    return {-adhesion * x * x * (3 - 2 * x), -adhesion * per_jump * 6 * x * (1 - x)};
  }
};

/// The phases and their tension at any temperature. They are linear between nodes that are equally
/// spaced in √(1 − T/T_c), each of which is computed when it is first needed.
class CoexistenceCurve {
 public:
  explicit CoexistenceCurve(const Fluid& fluid)
      : fluid_(fluid), critical_(fluid.eos->critical_point().value_or(CriticalPoint{})) {}

  /// Nothing adheres where there is one phase.
  [[nodiscard]] Wetting wetting(double temperature, double cosine) const {
    if (!(temperature > 0 && temperature < critical_.temperature)) return {};
    const double place = kNodes * std::sqrt(1 - temperature / critical_.temperature);
    const int below = std::min(static_cast<int>(place), kNodes - 1);
    const Node& warmer = node(below);
    const Node& colder = node(below + 1);
    const auto between = [&](double Node::*part) {
      return warmer.*part + (place - below) * (colder.*part - warmer.*part);
    };
    const double jump = between(&Node::jump);
    if (!(jump > 0)) return {};
    return {cosine * between(&Node::tension), between(&Node::vapour_density), 1 / jump};
  }

 private:
  static constexpr int kNodes = 1024;  // σ is then right to 1e-4 up to 0.99 T_c
  struct Node {
    double tension;
    double vapour_density;
    double jump;
  };

  [[nodiscard]] const Node& node(int n) const {
    std::optional<Node>& known = nodes_[n];
    if (known) return *known;
    const double root = static_cast<double>(n) / kNodes;
    const double temperature = critical_.temperature * (1 - root * root);
    const auto phases = coexistence(*fluid_.eos, temperature);
    if (!phases) return known.emplace(Node{0, critical_.density, 0});
    return known.emplace(Node{surface_tension(*fluid_.eos, *phases, fluid_.kappa_curve()),
                              phases->vapour_density,
                              phases->liquid_density - phases->vapour_density});
  }

  const Fluid& fluid_;
  CriticalPoint critical_;
  mutable std::array<std::optional<Node>, kNodes + 1> nodes_;
};

class ContactAngle : public WallDensity {
 public:
  explicit ContactAngle(const Context& context)
      : ContactAngle(context, kAngle.at(context).name(), context.settings[kAngle.at(context)]) {}
  ContactAngle(const Context& context, const std::string& angle, double degrees)
      : fluid_(context.fluid),
        curve_(context.fluid),
        staggered_(context.grid.staggered),
        angle_(degrees),
        cosine_(cosine_of(degrees)) {
    const Kappa kappa = context.fluid.kappa_curve();
    if (kappa.scale == 0) {
      context.settings.refuse(angle, "it needs the term korteweg and a positive fluid.kappa");
    }
    const Coexistence phases = phases_on_wall(context, angle);
    vapour_density_ = phases.vapour_density;
    per_interval_ = kIntervals / (phases.liquid_density - phases.vapour_density);
    adhesion_ = cosine_ * surface_tension(*context.fluid.eos, phases, kappa);
    for (int i = 1; i < kIntervals; ++i) {
      const double density = vapour_density_ + i / per_interval_;
      table_[i] =
          cosine_ * std::sqrt(2 * grand_potential_excess(*context.fluid.eos, phases, density) /
                              kappa(density));
    }
  }

  void normal_gradient(int count, const double* first, const double* /*second*/,
                       double* gradient) const override {
    for (int i = 0; i < count; ++i) {
      const double place = (first[i] - vapour_density_) * per_interval_;
      if (place > 0 && place < kIntervals) {
        const int below = static_cast<int>(place);
        gradient[i] = table_[below] + (place - below) * (table_[below + 1] - table_[below]);
      } else {
        gradient[i] = 0;
      }
    }
  }

  [[nodiscard]] std::optional<Energy> staggered_energy(double density) const override {
    return cubic_energy(density);
  }

  [[nodiscard]] std::optional<Energy> staggered_energy_at(double density,
                                                          double wall_temperature) const override {
    return curve_.wetting(wall_temperature, cosine_).energy(density);
  }

  // The wall's energy stays as the fluid's temperature moves, while the phases and their tension do
  // not.
  [[nodiscard]] std::optional<Angles> angles_at(double temperature) const override {
    const auto phases = coexistence(*fluid_.eos, temperature);
    if (!phases) return std::nullopt;
    const double cosine = adhesion_between(phases->vapour_density, phases->liquid_density) /
                          surface_tension(*fluid_.eos, *phases, fluid_.kappa_curve());
    return Angles{angle_, std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi};
  }

 private:
  static constexpr int kIntervals = 512;

  [[nodiscard]] Energy cubic_energy(double density) const {
    return Wetting{adhesion_, vapour_density_, per_interval_ / kIntervals}.energy(density);
  }

  /// σ cos θ = φ(ρ_v) − φ(ρ_l) = κ ∫ (∂ρ/∂n) dρ
  [[nodiscard]] double adhesion_between(double vapour, double liquid) const {
    if (staggered_) return cubic_energy(vapour).per_area - cubic_energy(liquid).per_area;
    double integral = 0;
    for (int i = 1; i < kIntervals; ++i) {
      const double density = vapour_density_ + i / per_interval_;
      if (density > vapour && density < liquid) integral += table_[i] / per_interval_;
    }
    return fluid_.kappa * integral;
  }

  const Fluid& fluid_;
  CoexistenceCurve curve_;
  bool staggered_;
  double angle_;
  double cosine_;
  double adhesion_;  ///< σ cos θ
  double vapour_density_;
  double per_interval_;
  std::array<double, kIntervals + 1> table_ = {};  ///< ∂ρ/∂n from the vapour to the liquid density
};

/// The energy of an angle of 60°, scaled from place to place. That angle stands for all in the
/// warning that they have drifted.
class PatternedAngle final : public ContactAngle {
 public:
  explicit PatternedAngle(const Context& context)
      : ContactAngle(context, kAngleFormula.at(context).name(), kStandard),
        formula_(context, kAngleFormula.at(context).name()) {}

  [[nodiscard]] double strength_at(const Vector3& position) const override {
    const double angle = formula_(position);
    if (!(angle >= 0 && angle <= 180)) {
      formula_.refuse(angle, position, ", which is no angle from 0 to 180 degrees");
    }
    return cosine_of(angle) / cosine_of(kStandard);
  }

 private:
  static constexpr double kStandard = 60;
  Formula formula_;
};

const Registration<WallDensity, PatternedAngle> kPatternedAngle{
    "contact_angle_formula", "the liquid meets the wall at wall.contact_angle_formula"};
const Registration<WallDensity, ContactAngle> kContactAngle{
    "contact_angle", "the liquid meets the wall at wall.contact_angle"};

}  // namespace
}  // namespace binodal

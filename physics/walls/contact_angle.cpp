// A wall that the liquid meets at an angle θ:  κ ∂ρ/∂n = cos θ √(2κ Δω(ρ)).
//
// That is a wall energy which is flat at both coexistence densities, so that neither phase forms a
// film, and which differs between them by σ cos θ, as Young's law asks. The staggered scheme takes
// the simplest such energy itself:  φ = −σ cos θ x²(3 − 2x), with x = (ρ − ρ_v)/(ρ_l − ρ_v).
#include <algorithm>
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

/// At the wall's own temperature if the phases coexist there, and otherwise at the initial one.
Coexistence phases_on_wall(const WallDensity::Context& context, const Setting<double>& angle) {
  const auto of_wall = context.grid.walls[context.axis][context.side].temperature;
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

class ContactAngle final : public WallDensity {
 public:
  explicit ContactAngle(const Context& context)
      : fluid_(context.fluid), staggered_(context.grid.staggered) {
    const Setting<double>& angle = kAngle.at(context.settings, context.axis, context.side);
    const double kappa = context.fluid.kappa;
    if (kappa == 0) {
      context.settings.refuse(angle, "it needs the term korteweg and a positive fluid.kappa");
    }
    angle_ = context.settings[angle];
    const double cosine = std::sin((90 - angle_) * std::numbers::pi / 180);
    const Coexistence phases = phases_on_wall(context, angle);
    vapour_density_ = phases.vapour_density;
    per_interval_ = kIntervals / (phases.liquid_density - phases.vapour_density);
    adhesion_ = cosine * surface_tension(*context.fluid.eos, phases, kappa);
    for (int i = 1; i < kIntervals; ++i) {
      const double density = vapour_density_ + i / per_interval_;
      table_[i] =
          cosine *
          std::sqrt(2 * grand_potential_excess(*context.fluid.eos, phases, density) / kappa);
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

  [[nodiscard]] std::optional<Energy> energy(double density) const override {
    return cubic_energy(density);
  }

  // The wall's energy stays as the temperature moves, while the phases and their tension do not.
  [[nodiscard]] std::optional<Angles> contact_angle(double temperature) const override {
    const auto phases = coexistence(*fluid_.eos, temperature);
    if (!phases) return std::nullopt;
    const double cosine = adhesion_between(phases->vapour_density, phases->liquid_density) /
                          surface_tension(*fluid_.eos, *phases, fluid_.kappa);
    return Angles{angle_, std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi};
  }

 private:
  static constexpr int kIntervals = 512;

  [[nodiscard]] Energy cubic_energy(double density) const {
    const double per_jump = per_interval_ / kIntervals;
    const double x = std::clamp((density - vapour_density_) * per_jump, 0.0, 1.0);
    return {-adhesion_ * x * x * (3 - 2 * x), -adhesion_ * per_jump * 6 * x * (1 - x)};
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
  bool staggered_;
  double angle_;
  double adhesion_;  ///< σ cos θ
  double vapour_density_;
  double per_interval_;
  std::array<double, kIntervals + 1> table_ = {};  ///< ∂ρ/∂n from the vapour to the liquid density
};

const Registration<WallDensity, ContactAngle> kContactAngle{
    "contact_angle", "the liquid meets the wall at wall.contact_angle"};

}  // namespace
}  // namespace binodal

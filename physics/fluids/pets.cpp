// PeTS, the equation of state of the Lennard-Jones fluid truncated and shifted at 2.5 σ: hard
// spheres, and their attraction to second order. Heier et al., Mol. Phys. 116, 2083 (2018).
#include <binodal/helmholtz.hpp>
#include <numbers>

namespace binodal {
namespace {

using std::numbers::pi;

constexpr std::array kFirstOrder = {0.690603404, 1.189317012,  1.265604153, -24.34554201,
                                    93.67300357, -157.8773415, 96.93736697};
constexpr std::array kSecondOrder = {0.664852128, 2.10733079,  -9.597951213, -17.37871193,
                                     30.17506222, 209.3942909, -353.2743581};

std::optional<Segment> known_segment(const std::string& name) {
  if (name == "ljts" || name == "argon") return lennard_jones_segment();
  return std::nullopt;
}

class Pets {
 public:
  explicit Pets(Settings& settings)
      : segment_(segment_of(settings, known_segment(substance_name(settings)))),
        volume_(std::pow(segment_.diameter, 3)) {}

  template <class Real>
  [[nodiscard]] Real residual(Real n, Real t) const {
    const Real rho = volume_ * n;
    const Real beta = segment_.energy / t;
    const Real d = 1.0 - 0.127112544 * exp(-3.052785558 * beta);
    const Real y = pi / 6 * rho * (d * d * d);
    const Real crowding = reciprocal(polynomial(std::array{1.0, -2.0, 1.0}, y));  // 1/(1 − y)²
    const Real hard_spheres = polynomial(std::array{0.0, 4.0, -3.0}, y) * crowding;
    const Real stiffness = 1.0 + polynomial(std::array{0.0, 8.0, -2.0}, y) * (crowding * crowding);
    return hard_spheres -
           pi * rho * beta *
               (2.0 * polynomial(kFirstOrder, y) + beta * polynomial(kSecondOrder, y) / stiffness);
  }

  /// A false second loop begins beyond it.
  [[nodiscard]] double max_number_density() const { return 1.2 / volume_; }

 private:
  Segment segment_;
  double volume_;  ///< σ³
};

const Registration<EquationOfState, EquationOfStateFromHelmholtz<Pets>> kPets{
    "pets", "The Lennard-Jones fluid of molecular dynamics, truncated and shifted at 2.5 sigma."};

}  // namespace
}  // namespace binodal

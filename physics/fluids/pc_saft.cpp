// PC-SAFT (Gross and Sadowski 2001, 2002): a molecule is a chain of m hard spheres that attract
// each other. It may associate, through bonds between sites of two kinds, A and B.
#include <binodal/helmholtz.hpp>
#include <numbers>

namespace binodal {
namespace {

using std::numbers::pi;

const Setting<double> kSegments{{
    .name = "fluid.segments",
    .help = "The number m of segments in a molecule, for pc-saft. By default the named fluid's, "
            "and 1 for a custom one.",
    .range = {.low = 0.5, .high = 30},
}};
const Setting<double> kAssociationVolume{{
    .name = "fluid.association_volume",
    .help = "The kappa_AB of pc-saft's association sites. Only water has them by default.",
    .range = {.low = 0, .high = 10},
}};
const Setting<double> kAssociationEnergy{{
    .name = "fluid.association_energy",
    .help = "The epsilon_AB/k_B of pc-saft's association sites.",
    .unit = "K",
    .range = {.low = 0, .high = 1e4},
}};
const Setting<double> kSitesA{{
    .name = "fluid.sites_a",
    .help = "The number of association sites of kind A on a molecule, for pc-saft. By default 1. "
            "The scheme 2B has 1 of A and 1 of B, 3B has 2 and 1, and 4C has 2 and 2.",
    .range = {.low = 0, .high = 100, .excludes_low = true},
}};
const Setting<double> kSitesB{{
    .name = "fluid.sites_b",
    .help =
        "The number of association sites of kind B, which bond to those of kind A. By default 1.",
    .range = {.low = 0, .high = 100, .excludes_low = true},
}};

struct Molecule {
  double segments = 1;
  std::optional<Segment> segment = {};
  double association_volume = 0;
  double association_energy = 0;
};

/// Those of Esper et al. (2023), from feos's parameter files.
Molecule known_molecule(const std::string& name) {
  const std::map<std::string, Molecule> molecules = {
      {"argon", {1, Segment{3.37751e-8, 117.80903}}},
      {"nitrogen", {1.23831, Segment{3.30009e-8, 89.41358}}},
      {"co2", {2.53096, Segment{2.57855e-8, 153.31864}}},
      {"sf6", {2.50486, Segment{3.31977e-8, 160.81886}}},
      {"xenon", {1, Segment{3.92664e-8, 227.69922}}},
      {"methane", {1, Segment{3.70051e-8, 150.07147}}},
      {"water", {2.36948, Segment{2.15072e-8, 230.71557}, 0.35319, 2195.10176}}};
  return molecules.contains(name) ? molecules.at(name) : Molecule{};
}

using Series = std::array<double, 7>;
using UniversalConstants = std::array<Series, 3>;

constexpr UniversalConstants kFirstOrder = {
    {{0.91056314451539, 0.63612814494991, 2.68613478913903, -26.5473624914884, 97.7592087835073,
      -159.591540865600, 91.2977740839123},
     {-0.30840169182720, 0.18605311591713, -2.50300472586548, 21.4197936296668, -65.2558853303492,
      83.3186804808856, -33.7469229297323},
     {-0.09061483509767, 0.45278428063920, 0.59627007280101, -1.72418291311787, -4.13021125311661,
      13.7766318697211, -8.67284703679646}}};
constexpr UniversalConstants kSecondOrder = {
    {{0.72409469413165, 2.23827918609380, -4.00258494846342, -21.00357681484648, 26.8556413626615,
      206.5513384066188, -355.60235612207947},
     {-0.57554980753450, 0.69950955214436, 3.89256733895307, -17.21547164777212, 192.6722644652495,
      -161.8264616487648, -165.2076934555607},
     {0.09768831158356, -0.25575749816100, -9.15585615297321, 20.64207597439724, -38.80443005206285,
      93.6267740770146, -29.66690558514725}}};

/// `factor` times the series in the packing fraction for a chain of m.
Series series_for(double m, const UniversalConstants& c, double factor) {
  Series series;
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i] = factor * (c[0][i] + (m - 1) / m * (c[1][i] + (m - 2) / m * c[2][i]));
  }
  return series;
}

class PcSaft {
 public:
  explicit PcSaft(Settings& settings) {
    const Molecule known = known_molecule(substance_name(settings));
    const Segment segment = segment_of(settings, known.segment);
    m_ = settings.resolve(kSegments, known.segments);
    energy_ = segment.energy;
    volume_ = std::pow(segment.diameter, 3);
    association_volume_ = settings.resolve(kAssociationVolume, known.association_volume);
    association_energy_ = settings.resolve(kAssociationEnergy, known.association_energy);
    if ((association_volume_ > 0) != (association_energy_ > 0) && known.association_volume == 0) {
      settings.refuse(
          association_volume_ > 0 ? kAssociationVolume : kAssociationEnergy,
          "association needs both fluid.association_volume and fluid.association_energy");
    }
    if (association_volume_ > 0) {
      scarce_sites_ = settings.resolve(kSitesA, 1.0);
      plentiful_sites_ = settings.resolve(kSitesB, 1.0);
      if (scarce_sites_ > plentiful_sites_) std::swap(scarce_sites_, plentiful_sites_);
    }
    first_order_ = series_for(m_, kFirstOrder, 2 * pi * m_ * m_);
    second_order_ = series_for(m_, kSecondOrder, pi * m_ * m_ * m_);
    // With h = 1/(1 − y), m (4y − 3y²) h² is a polynomial in h.
    hard_spheres_ = {-3 * m_, 2 * m_, m_};
    // C = 1/[1 + m (8y − 2y²)/(1 − y)⁴ + (1 − m)(20y − 27y² + 12y³ − 2y⁴)/((1 − y)(2 − y))²] is
    // (1 + h)² over this one.
    stiffness_ = {2 * m_ - 1, 4 * m_ - 2, m_ - 2, 6 - 14 * m_, 3 - 7 * m_, 8 * m_, 6 * m_};
  }

  template <class Real>
  [[nodiscard]] Real residual(Real n, Real t) const {
    const Real rho = volume_ * n;
    const Real beta = energy_ / t;
    const Real d = 1.0 - 0.12 * exp(-3.0 * beta);
    const Real y = pi / 6 * m_ * rho * (d * d * d);
    const Real h = reciprocal(1.0 - y);
    const Real compliance = polynomial(std::array{1.0, 2.0, 1.0}, h) / polynomial(stiffness_, h);
    const Real contact = polynomial(std::array{0.0, 0.0, 0.5, 0.5}, h);  // g = (1 − y/2) h³

    Real a = polynomial(hard_spheres_, h) -
             rho * beta *
                 (polynomial(first_order_, y) + beta * compliance * polynomial(second_order_, y));
    if (m_ != 1) a -= (m_ - 1) * log(contact);
    if (association_volume_ > 0) {
      const Real strength = association_volume_ * rho * (exp(association_energy_ / t) - 1.0);
      a += association(strength * contact);
    }
    return a;
  }

  /// Far into the solid. A false second loop begins beyond it.
  [[nodiscard]] double max_number_density() const { return 1.2 / (m_ * volume_); }

 private:
  /// Σ (ln X − X/2 + 1/2) over the sites, of which the fraction X has no bond. `strength` is nΔ,
  /// and 1/X_A = 1 + N_B nΔ X_B.
  template <class Real>
  [[nodiscard]] Real association(Real strength) const {
    const Real scarce = scarce_sites_ * strength;
    if (scarce_sites_ == plentiful_sites_) {
      const Real per_unbonded = 0.5 + sqrt(0.25 + scarce);  // 1/X
      return scarce_sites_ * (1.0 - reciprocal(per_unbonded) - 2.0 * log(per_unbonded));
    }
    const Real half = 0.5 + 0.5 * (plentiful_sites_ - scarce_sites_) * strength;
    const Real unbonded = reciprocal(half + sqrt(half * half + scarce));  // X of the scarce kind
    return scarce_sites_ * (1.0 - unbonded + log(unbonded)) -
           plentiful_sites_ * log(1.0 + scarce * unbonded);
  }

  double m_;
  double energy_;  ///< ε/k_B
  double volume_;  ///< σ³
  double association_volume_;
  double association_energy_;
  double scarce_sites_ = 1;  ///< the lesser of N_A and N_B
  double plentiful_sites_ = 1;
  Series first_order_;
  Series second_order_;
  std::array<double, 3> hard_spheres_;
  Series stiffness_;
};

const Registration<EquationOfState, EquationOfStateFromHelmholtz<PcSaft>> kPcSaft{
    "pc-saft", "Chains of spheres, which have a real fluid's densities and vapour pressure."};

}  // namespace
}  // namespace binodal

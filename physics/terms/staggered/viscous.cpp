// The viscous stress η(∇v + ∇vᵀ) + (ζ − 2η/3)(∇·v) I and its noise: the normal components in cells,
// and the shear on edges.
#include <binodal/staggered_term.hpp>

namespace binodal::staggered {
namespace {

class Viscous : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.viscosity = true};

  explicit Viscous(const Context& context)
      : transport_(context.fluid),
        normal_noise_(context.needs.cell_noise()),
        shear_noise_(context.needs.edge_noise()) {}

  // In n dimensions the traceless strain has the viscosity 2η, and its trace 2η + n(ζ − 2η/3). The
  // noise is split likewise.
  void add_normal_stresses(auto& cells) const {
    transport_.visit([&](auto transport) {
      cells.add([transport, noise = normal_noise_](auto cell) {
        constexpr double kN = decltype(cell)::kDimension;
        const auto eta = cell(transport.shear_viscosity);
        const auto zeta = cell(transport.bulk_viscosity);
        const auto heat = 2 * kBoltzmann * cell(kTemperature);
        const auto shear = cell.noise(noise, heat * (2.0 * eta));
        const auto bulk = cell.noise(noise, heat * (kN * zeta + (6 - 2 * kN) / 3 * eta));
        const auto isotropic = (zeta - 2.0 / 3 * eta) * cell.divergence(kVelocity) +
                               1 / kN * cell.sum([&](auto d) { return bulk[d] - shear[d]; });
        return cell.vector([&](auto d) {
          return 2.0 * eta * cell.difference(d, kVelocity) + shear[d] + isotropic;
        });
      });
    });
  }

  void add_shear_stresses(auto& edges) const {
    transport_.visit([&](auto transport) {
      edges.add([transport, noise = shear_noise_](auto edge) {
        const auto eta = edge.viscosity_factor() * edge.mean(transport.shear_viscosity);
        return eta * (edge.difference(edge.kAxis, kVelocity) +
                      edge.difference(edge.kOtherAxis, kVelocity)) +
               edge.noise(noise, 2 * kBoltzmann * eta * edge.mean(kTemperature));
      });
    });
  }

  // (4η/3 + ζ) k²/ρ of the cell's fastest face, from the cells and edges around that.
  void limit_step(StepLimits& limits) const {
    transport_.visit([&](auto transport) {
      limits.add_damping_rate([transport](auto cell) {
        const auto viscosity = [&](auto link) {
          return 4.0 / 3 * link.mean(transport.shear_viscosity) +
                 link.mean(transport.bulk_viscosity);
        };
        const auto rates = cell.vector([&](auto c) {
          const auto face = cell.high(c);
          return reciprocal(face.mean(kDensity)) *
                 StepLimits::wavenumber_squared(face,
                                                [&](auto d) { return face.mean(d, viscosity); });
        });
        return largest(rates);
      });
    });
  }

 private:
  template <int N>
  static Pack largest(const Vector<N>& values) {
    return max(values[0], max(values[N / 2], values[N - 1]));
  }

  Transport transport_;
  CellNoise normal_noise_;
  EdgeNoise shear_noise_;
};

const Registration<Term, TermFrom<Viscous>> kViscous{"viscous", "the viscous stress and its noise"};

}  // namespace
}  // namespace binodal::staggered

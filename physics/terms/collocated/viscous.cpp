// The viscous stress and its noise. The stress is split so that each noisy part is a negative
// square, which is what fluctuation-dissipation balance needs:
//
//   η∇v  on faces  +  (ζ + η/3)(∇·v) I  on nodes  +  η[(∇v)ᵀ − (∇·v) I]  on nodes.
//
// The last part has no divergence where η is uniform, and so no noise.
#include <binodal/term.hpp>

namespace binodal {
namespace {

bool has_no_slip_wall(const Grid& grid) {
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const auto& walls = grid.walls[axis];
    if (!grid.periodic[axis] && !(walls[kLow].slip && walls[kHigh].slip)) return true;
  }
  return false;
}

class Viscous : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.viscosity = true};

  explicit Viscous(const Context& context)
      : transport_(context.fluid),
        shear_noise_(context.needs.face_noise(kVelocity)),
        dilatation_noise_(context.needs.node_noise()),
        no_slip_(has_no_slip_wall(context.grid)) {}

  void add_fluxes(auto& faces) const {
    transport_.visit([&](auto transport) {
      faces.add_stress([transport, noise = shear_noise_](auto face) {
        const auto eta = transport.shear_viscosity;
        return face.gradient(kVelocity, face.mean(eta)) +
               face.noise(noise, face.mean(2 * kBoltzmann, eta, kTemperature));
      });
    });
  }

  void add_node_stresses(auto& nodes) const {
    transport_.visit([&](auto transport) {
      if (no_slip_) return add_node_stresses_with<true>(nodes, transport);
      add_node_stresses_with<false>(nodes, transport);
    });
  }

  // (4η/3 + ζ) k²/ρ
  void limit_step(StepLimits& limits) const {
    transport_.visit([&](auto transport) {
      limits.add_damping_rate([transport, k2 = limits.max_wavenumber_squared()](auto cell) {
        return k2 * (4.0 / 3 * cell(transport.shear_viscosity) + cell(transport.bulk_viscosity)) *
               reciprocal(cell(kDensity));
      });
    });
  }

 private:
  template <bool NoSlip>
  void add_node_stresses_with(auto& nodes, auto transport) const {
    nodes.add([transport, noise = dilatation_noise_](auto node) {
      const auto eta = node.mean(transport.shear_viscosity);
      const auto zeta = node.mean(transport.bulk_viscosity);
      const auto divergence = node.divergence(kVelocity);
      // With no-slip ghosts, the dilatation would not be the adjoint of the gradient it drives.
      const auto isotropic =
          NoSlip ? (zeta + 1.0 / 3 * eta) * node.divergence_with_slip(kVelocity) - eta * divergence
                 : (zeta - 2.0 / 3 * eta) * divergence;
      const auto variance = node.mean(2 * kBoltzmann, transport.bulk_viscosity, kTemperature) +
                            node.mean(2 * kBoltzmann / 3, transport.shear_viscosity, kTemperature);
      return node.gradient(kVelocity, eta) +
             times_identity(isotropic + node.noise(noise, variance));
    });
  }

  Transport transport_;
  FaceVectorNoise shear_noise_;
  NodeNoise dilatation_noise_;
  bool no_slip_;
};

const Registration<Term, TermFrom<Viscous>> kViscous{"viscous", "the viscous stress and its noise"};

}  // namespace
}  // namespace binodal

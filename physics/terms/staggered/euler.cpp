// Advection, and the reversible force −ρ∇μ − s∇T, which is the pressure's and any stored energy's.
// Mass and entropy are carried with the face values that the force has, so no entropy is made.
#include <binodal/staggered_term.hpp>

namespace binodal::staggered {
namespace {

class Euler : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.pressure = true};

  explicit Euler(const Context& context) : has_openings_(context.grid.has_openings()) {
    if (context.settings.is_given("euler.interpolation")) {
      context.settings.refuse("euler.interpolation",
                              "it has no staggered form, whose face values are of fourth order");
    }
  }

  // j_d,  ⟨j_d⟩_c ⟨v_c⟩_d,  j_d ⟨μ⟩ + v_d ŝ ⟨T⟩ + Σ_c ⟨½ ⟨j_d⟩_c v_c⁻ v_c⁺⟩_c
  void add_fluxes(auto& faces) const {
    faces.add_flux([](auto face) {
      const auto d = face.kAxis;
      const auto momentum = face.vector([&](auto c) {
        return face.high(c).mean(c, kMassFlux) * face.high(c).mean(d, kVelocity);
      });
      const auto twice_kinetic = face.sum([&](auto c) {
        return face.mean(c, [&](auto link) {
          return link.mean(c, kMassFlux) * link.low(d)(kVelocity) * link.high(d)(kVelocity);
        });
      });
      const auto carried = face(kMassFlux) * face.mean(kChemicalPotential) +
                           face(kVelocity) * face.value(kEntropy) * face.mean(kTemperature);
      return Conserved{face(kMassFlux), momentum, carried + 0.5 * twice_kinetic};
    });
  }

  // −ρ̂ Gμ − ŝ GT
  void add_sources(auto& sources) const {
    if (!has_openings_) return add_force(sources, [](auto face, Field q) { return face.value(q); });
    // On an opening q̂ is lopsided, which across a jump in temperature would shift the pressure.
    // Between jumps of 1% and 2%, the force goes over to ⟨q⟩.
    add_force(sources, [](auto face, Field q) {
      const auto low = face.low(face.kAxis);
      const auto high = face.high(face.kAxis);
      const auto percent = 200.0 * abs(high(kTemperature) - low(kTemperature)) *
                           reciprocal(high(kTemperature) + low(kTemperature));
      const auto share = select(percent > 2, 1, max(percent - 1.0, face.pack(0)));
      const auto value = face.value(q);
      return select(low.is_fluid() & high.is_fluid(), value,
                    value + share * (face.mean(q) - value));
    });
  }

  static void add_force(auto& sources, auto on_face) {
    sources.add([on_face](auto cell) {
      const auto force = cell.vector([&](auto c) {
        const auto face = cell.high(c);
        return -on_face(face, kDensity) * face.gradient(kChemicalPotential) -
               on_face(face, kEntropy) * face.gradient(kTemperature);
      });
      return Conserved{cell.pack(0), force, cell.pack(0)};
    });
  }

  // ω² = c_s² k² in a uniform fluid. Beside an interface, a face moves more mass than the cell's
  // own density would, and with another entropy, and both stiffen the cell.
  void limit_step(StepLimits& limits) const {
    limits.advect();
    limits.add_frequency_squared([](auto cell) {
      const Pack volume = reciprocal(cell(kDensity));
      const Pack sound = rough_sqrt(abs(cell(kSoundSpeedSquared)));
      const Pack thermal = rough_sqrt(cell(kTemperature) / cell(kHeatCapacity));
      return StepLimits::wavenumber_squared(cell, [&](auto d) {
        return cell.mean(d, [&](auto face) {
          const Pack mass = face.mean(kDensity);
          const Pack entropy = face.mean(kEntropy) - mass * volume * cell(kEntropy);
          const Pack response = sound * mass + thermal * abs(entropy);
          return response * response * volume * reciprocal(mass);
        });
      });
    });
  }

 private:
  bool has_openings_;
};

const Registration<Term, TermFrom<Euler>> kEuler{"euler", "advection and pressure"};

}  // namespace
}  // namespace binodal::staggered

// Advection and pressure. The primitives are interpolated, not the conserved fields, because
// pressure and temperature stay smooth across an interface. PPM's weights are 7/12 for the two
// nearest cells and −1/12 for the next two.
#include <binodal/term.hpp>

namespace binodal {
namespace {

const Setting<std::string> kInterpolation{{
    .name = "euler.interpolation",
    .help = "How primitives reach the faces in the collocated scheme. With ppm, density "
            "fluctuations are too strong at "
            "short wavelengths.",
    .fallback = "linear",
    .words = {"linear", "ppm"},
}};

struct Linear {
  static constexpr double kMaxWavenumber = 1;  // max of sin kΔx
  static auto interpolate(const auto& face, auto quantity) { return face.mean(quantity); }
};

struct Ppm {
  static constexpr double kMaxWavenumber = 1.3723;  // max of (8 sin kΔx − sin 2kΔx)/6
  static auto interpolate(const auto& face, auto quantity) {
    return 7.0 / 12 * (face.cell(quantity, 0) + face.cell(quantity, 1)) -
           1.0 / 12 * (face.cell(quantity, -1) + face.cell(quantity, 2));
  }
};

class Euler : public GenericTerm {
 public:
  static constexpr TermRoles kRoles = {.pressure = true};

  explicit Euler(const Context& context)
      : eos_(*context.fluid.eos), ppm_(context.settings[kInterpolation] == "ppm") {
    if (ppm_) context.needs.stencil_width(2);
  }

  void add_fluxes(auto& faces) const {
    if (ppm_) {
      add_fluxes_with<Ppm>(faces);
    } else {
      add_fluxes_with<Linear>(faces);
    }
  }

  void limit_step(StepLimits& limits) const {
    const double k = ppm_ ? Ppm::kMaxWavenumber : Linear::kMaxWavenumber;
    limits.advect(k);
    limits.add_wave_speed_squared([k](auto cell) { return k * k * abs(cell(kSoundSpeedSquared)); });
  }

 private:
  // ρv_d,  ρv_d v + P e_d,  v_d (ρe(ρ, T) + ρv²/2 + P)
  template <class Scheme>
  void add_fluxes_with(auto& faces) const {
    const auto rows =
        faces.scratch([](auto face) { return Scheme::interpolate(face, kDensity); },
                      [](auto face) { return Scheme::interpolate(face, kTemperature); });
    const auto* density = rows[0];
    auto* energy = rows[1];  // takes the temperature's place
    eos_.energies_of(faces.count(), density, energy, energy);

    faces.add_flux([=](auto face) {
      const auto v = Scheme::interpolate(face, kVelocity);
      const auto pressure = Scheme::interpolate(face, kPressure);
      const auto mass = face.from(density) * v[face.kAxis];
      auto momentum = mass * v;
      momentum[face.kAxis] += pressure;
      return Conserved{mass, momentum,
                       mass * (face.from(energy) + 0.5 * dot(v, v)) + pressure * v[face.kAxis]};
    });
  }

  const EquationOfState& eos_;
  bool ppm_;
};

const Registration<Term, TermFrom<Euler>> kEuler{"euler", "advection and pressure"};

}  // namespace
}  // namespace binodal

// A field of its own, from outside the tree: a dye, made of the fluid's own molecules, which moves
// with the flow and diffuses. With c its mass fraction and m a molecule's mass, its flux is
//
//   j c − ρD ∇c − √(2 m ρD c (1 − c)) W,
//
// so that in equilibrium a cell of N molecules has the binomial variance c (1 − c)/N.
//
//   binodal run case.ini --plugin=build/tracer.so --tracer.diffusivity=1e-3 --tracer.fraction=x/Lx
#include <binodal/formula.hpp>
#include <binodal/staggered_term.hpp>

namespace {

using namespace binodal;

const Setting<double> kDiffusivity{{
    .name = "tracer.diffusivity",
    .help = "The tracer's diffusion coefficient.",
    .unit = "cm^2/s",
    .range = kNonNegative,
}};
const Setting<std::string> kFraction{{
    .name = "tracer.fraction",
    .help = "The tracer's mass fraction at the start, as a formula of position. A reservoir has "
            "that of its side's centre.",
    .fallback = "0.5",
}};

staggered::FieldDeclaration declaration(const ModuleContext& context) {
  const auto fraction = std::make_shared<Formula>(context, kFraction.name());
  const auto density = [fraction](const staggered::LocalState& fluid) {
    const double c = (*fraction)(fluid.position);
    if (!(c >= 0 && c <= 1)) fraction->refuse(c, fluid.position, ", which is no mass fraction");
    return c * fluid.density;
  };
  return {.name = "tracer", .unit = "g/cm^3", .initial = density, .in_reservoir = density};
}

class Tracer : public staggered::GenericTerm {
 public:
  static constexpr TermRoles kRoles = {};  // it leaves the flow as it is

  explicit Tracer(const Context& context)
      : diffusivity_(context.settings[kDiffusivity]),
        mass_(context.fluid.eos->molecular_mass()),
        tracer_(context.needs.state_in_cells(declaration(context))),
        noise_(context.needs.face_noise(tracer_)) {}

  void add_fluxes(auto& faces) const {
    faces.add_flux(tracer_, [*this](auto face) {
      const auto fraction = [&](auto cell) { return cell(tracer_) * reciprocal(cell(kDensity)); };
      const auto c = face.mean(fraction);
      // Where the flow outruns diffusion, an opening passes the fraction that arrives. With the
      // mean, an outlet would impose its own upstream, as a zigzag.
      const auto is_inner = face.low(face.kAxis).is_fluid() & face.high(face.kAxis).is_fluid();
      const auto upwind = 0.5 / face.inverse_spacing(face.kAxis) * abs(face(staggered::kMassFlux));
      const auto mobility = max(diffusivity_ * face.mean(kDensity), select(is_inner, 0, upwind));
      const auto mixing = max(c * (1.0 - c), face.pack(0));
      return face(staggered::kMassFlux) * c - mobility * face.gradient(fraction) -
             face.noise(noise_, 2 * mass_ * mobility * mixing);
    });
  }

  // D k², with the density of the cell's faces over its own.
  void limit_step(staggered::StepLimits& limits) const {
    limits.add_damping_rate([diffusivity = diffusivity_](auto cell) {
      const auto density = [](auto face) { return face.mean(kDensity); };
      const auto along = [&](auto d) { return cell.mean(d, density); };
      return diffusivity * staggered::StepLimits::wavenumber_squared(cell, along) / cell(kDensity);
    });
  }

 private:
  double diffusivity_;
  double mass_;
  staggered::CellField tracer_;
  FaceNoise noise_;
};

const Registration<staggered::Term, staggered::TermFrom<Tracer>> kTracer{
    "tracer", "a dye that moves with the flow and diffuses, and its noise"};

}  // namespace

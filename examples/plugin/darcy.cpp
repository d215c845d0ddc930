// A term of the staggered scheme, from outside the tree: the friction −γρv of a porous medium. The
// kinetic energy that it takes stays behind as heat. It has no noise, so it is for quiet runs.
// As a GenericTerm, it works in both precisions.
//
//   binodal run case.ini --plugin=build/darcy.so --darcy.rate=1e8
#include <binodal/staggered_term.hpp>

namespace {

using namespace binodal;

const Setting<double> kRate{{
    .name = "darcy.rate",
    .help = "How fast momentum decays.",
    .unit = "1/s",
    .range = kNonNegative,
}};

class Darcy : public staggered::GenericTerm {
 public:
  explicit Darcy(const Context& context) : rate_(context.settings[kRate]) {}

  // A cell's momentum along c lies on its high face.
  void add_sources(auto& sources) const {
    sources.add([rate = rate_](auto cell) {
      const auto force = cell.vector([&](auto c) {
        const auto face = cell.high(c);
        return -rate * face.mean(kDensity) * face(kVelocity);
      });
      return Conserved{cell.pack(0), force, cell.pack(0)};
    });
  }

  void limit_step(staggered::StepLimits& limits) const {
    limits.add_damping_rate([rate = rate_](auto /*cell*/) { return broadcast(rate); });
  }

 private:
  double rate_;
};

const Registration<staggered::Term, staggered::TermFrom<Darcy>> kDarcy{
    "darcy", "friction against a porous medium"};

}  // namespace

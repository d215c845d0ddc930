// A uniform body force ρ̂g and its work ⟨j·g⟩. The force has the density that the mass flux and the
// pressure's force have, so a pool at rest is in exact balance.
#include "../gravity.hpp"

#include <binodal/staggered_term.hpp>

namespace binodal::staggered {
namespace {

class Gravity : public GenericTerm {
 public:
  explicit Gravity(const Context& context) : acceleration_(declare_gravity(context)) {}

  void add_sources(auto& sources) const {
    sources.add([g = acceleration_](auto cell) {
      return Conserved{cell.pack(0),
                       cell.vector([&](auto c) { return g[c] * cell.high(c).value(kDensity); }),
                       cell.sum([&](auto c) { return g[c] * cell.mean(c, kMassFlux); })};
    });
  }

 private:
  Vector3 acceleration_;
};

const Registration<Term, TermFrom<Gravity>> kGravity{
    "gravity", "the body force of gravity.acceleration, and its work"};

}  // namespace
}  // namespace binodal::staggered

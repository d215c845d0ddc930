// A uniform body force ρg, and its work ρv·g.
//
// A cell takes the mean of both over its two faces along each axis, and a wall's face counts as
// zero. That matches the pressure gradient, which the mirrored ghost cell makes zero on a wall, and
// makes the work equal to the potential energy that the linear mass flux releases.
#include "../gravity.hpp"

#include <binodal/term.hpp>

namespace binodal {
namespace {

class Gravity : public GenericTerm {
 public:
  explicit Gravity(const Context& context) : acceleration_(declare_gravity(context)) {
    context.needs.stencil_width(2);
  }

  void add_sources(auto& sources) const {
    sources.add([g = acceleration_](auto cell) {
      constexpr int kDimension = decltype(cell)::kDimension;
      const auto force = [&](int d, Side side) {
        return 0.5 * g[d] * cell.is_open(d, side) * cell.mean(kDensity, d, side);
      };
      const auto work = [&](int d, Side side) {
        return force(d, side) * cell.mean(kVelocity[d], d, side);
      };
      return Conserved{cell.pack(0), components<kDimension>([&](int d) {
                         return force(d, kLow) + force(d, kHigh);
                       }),
                       sum_over<kDimension>([&](int d) { return work(d, kLow) + work(d, kHigh); })};
    });
  }

 private:
  Vector3 acceleration_;
};

const Registration<Term, TermFrom<Gravity>> kGravity{
    "gravity", "the body force of gravity.acceleration, and its work"};

}  // namespace
}  // namespace binodal

// The paper's density condition on a wall: a zero second derivative along the normal.
#include <binodal/pack.hpp>
#include <binodal/wall_density.hpp>

namespace binodal {
namespace {

class ExtrapolatedDensity : public WallDensity {
 public:
  explicit ExtrapolatedDensity(const Context& context)
      : inverse_spacing_(1 / context.grid.spacing[context.axis]) {}

  void normal_gradient(int count, const double* first, const double* second,
                       double* gradient) const override {
    for (int i = 0; i < count; i += kLanes) {
      store(gradient + i, inverse_spacing_ * (load(first + i) - load(second + i)));
    }
  }

 private:
  double inverse_spacing_;
};

const Registration<WallDensity, ExtrapolatedDensity> kExtrapolate{
    "extrapolate", "the density continues into the wall in a straight line"};

}  // namespace
}  // namespace binodal

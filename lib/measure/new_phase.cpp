// A census with soft edges, as a progress coordinate. With φ the smoothed departure of the density
// from the state at rest, in halves of the jump between the phases, a cell counts φ⁶/(1 + φ⁶). So
// the sum follows the deepest of the faint fluctuations, and later the volume of a nucleus.
#include <binodal/progress_coordinate.hpp>
#include <binodal/thermodynamics.hpp>

#include "measure/profile.hpp"
#include "measure/smoothing.hpp"

namespace binodal {
namespace {

double half_jump(const ProgressCoordinate::Context& context) {
  const auto phases =
      coexistence(*context.fluid.eos, mean_over_cells(context.grid, context.at_rest.temperature));
  if (!phases) {
    context.settings.refuse("rate.coordinate", "it needs a temperature with liquid and vapour");
  }
  return (phases->liquid_density - phases->vapour_density) / 2;
}

class NewPhase final : public ProgressCoordinate {
 public:
  explicit NewPhase(const Context& context)
      : grid_(context.grid),
        at_rest_(context.at_rest.density, context.at_rest.density + grid_.local.count()),
        scale_((context.seeks_bubble ? -1 : 1) / half_jump(context)),
        smoothing_(grid_, context.radius / 2),
        departure_(at_rest_.size()) {}

  /// The volume, cm³.
  double of(const FieldArrays<const double>& fields) override {
    for (std::size_t i = 0; i < departure_.size(); ++i) {
      departure_[i] = scale_ * (fields.density[i] - at_rest_[i]);
    }
    smoothing_.apply(departure_);
    ExactSum cells;
    for (const double phi : departure_) {
      const double cube = phi * phi * phi;
      if (phi > 0) cells += cube * cube / (1 + cube * cube);
    }
    return cells.total(grid_.comm) * grid_.cell_volume();
  }

 private:
  const Grid& grid_;
  std::vector<double> at_rest_;
  double scale_;
  Smoothing smoothing_;
  std::vector<double> departure_;
};

const Registration<ProgressCoordinate, NewPhase> kNewPhase(
    "new-phase", "the volume of the new phase, in which a faint nucleus counts in part");

}  // namespace
}  // namespace binodal

// The same state in every cell.
#include <algorithm>
#include <binodal/initial_state.hpp>

namespace binodal {
namespace {

/// Catches a case that describes another shape and forgets to choose it.
void refuse_other_shapes_settings(const Settings& settings) {
  if (settings.is_given("initial.shape")) return;
  const std::map<std::string, std::string> shape_of = {{"initial.thickness", "slab"},
                                                       {"initial.radius", "sphere or cylinder"},
                                                       {"initial.radii", "sphere or cylinder"},
                                                       {"initial.semi_axes", "ellipsoid"},
                                                       {"initial.file", "file"}};
  for (const auto& [setting, shape] : shape_of) {
    if (settings.is_given(setting)) settings.refuse(setting, "it needs initial.shape = " + shape);
  }
}

double uniform_density(const ModuleContext& context) {
  refuse_other_shapes_settings(context.settings);
  if (formula_replaces(context.settings, "density")) return 0;
  return checked_density(context.settings, *context.fluid.eos, "initial.density",
                         context.settings.get<double>("initial.density"));
}

class Uniform final : public InitialState {
 public:
  explicit Uniform(const Context& context)
      : grid_(context.grid), density_(uniform_density(context)), background_(context) {}

  void fill(const FieldArrays<double>& fields) const override {
    background_.fill(fields);
    std::fill_n(fields.density, grid_.local.count(), density_);
  }

 private:
  const Grid& grid_;
  double density_;
  InitialBackground background_;
};

const Registration<InitialState, Uniform> kUniform{
    "uniform", "initial.density, initial.temperature and initial.velocity in every cell."};
const Registration<InitialState, Uniform> kFormula{
    "formula", "The same as uniform: initial.density_formula and its like apply to any state."};

}  // namespace
}  // namespace binodal

#include "diagnostics/noise_limits.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "diagnostics/interface_foot.hpp"
#include "fluid/limits.hpp"

namespace binodal {
namespace {

constexpr double kResolvingSpacing = 0.7;  // of the interface's width, in the collocated scheme
constexpr double kRoundingUp = 1.05;       // so that two figures do not fall short

double resolving_spacing(const Model& model, const Coexistence& phases) {
  const EquationOfState& eos = *model.fluid().eos;
  const Kappa kappa = model.fluid().kappa_curve();
  return (model.grid().staggered ? largest_staggered_spacing(eos, phases, kappa)
                                 : kResolvingSpacing) *
         interface_width(eos, phases, kappa);
}

/// Where, at the same κ, a resolving cube holds `fraction` of the least molecules.
std::optional<double> warm_enough(const Model& model, double cold, double fraction) {
  const Fluid& fluid = model.fluid();
  const auto critical = fluid.eos->critical_point();
  if (!critical) return std::nullopt;
  double hot = critical->temperature;
  for (int halvings = 0; halvings < 20; ++halvings) {
    const double middle = (cold + hot) / 2;
    const auto phases = coexistence(*fluid.eos, middle);
    const bool too_few =
        phases && molecules_in_resolving_cube(model, *phases) <
                      fraction * least_molecules(*fluid.eos, phases->vapour_density, middle);
    (too_few ? cold : hot) = middle;
  }
  return hot;
}

}  // namespace

double molecules_under_noise(const Model& model, double density) {
  const Grid& grid = model.grid();
  const auto filter = model.settings().get<double>("noise.filter_width");
  double molecules = density * grid.cell_volume() / model.fluid().eos->molecular_mass();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    molecules *= std::max(1.0, filter / grid.spacing[axis]);
  }
  return molecules;
}

// δT/T = 1/√(N c_v/k_B)
double least_molecules(const EquationOfState& eos, double density, double temperature) {
  if (least_temperature(eos) == 0) return kLeastMolecules;
  const double room = std::max(1 - least_temperature(eos) / temperature, 1e-3);
  const double capacity =
      eos.heat_capacity(density, temperature) * eos.molecular_mass() / kBoltzmann;
  return kLeastMolecules * std::max(1.0, 1 / (capacity * room * room));
}

double molecules_in_resolving_cube(const Model& model, const Coexistence& phases) {
  return phases.vapour_density * std::pow(resolving_spacing(model, phases), 3) /
         model.fluid().eos->molecular_mass();
}

std::optional<std::string> resolution_conflict(const Model& model, const Coexistence& phases,
                                               double coldest) {
  const Fluid& fluid = model.fluid();
  if (!(fluid.kappa > 0)) return std::nullopt;
  const double fraction = std::pow(model.settings().get<double>("noise.amplitude"), 2);
  const double needed = fraction * least_molecules(*fluid.eos, phases.vapour_density, coldest);
  const double molecules = molecules_in_resolving_cube(model, phases);
  if (molecules >= needed) return std::nullopt;

  const double spacing = resolving_spacing(model, phases);
  const Grid& grid = model.grid();
  const double area = grid.dimension == 2 ? grid.spacing[0] * grid.spacing[1] : spacing * spacing;
  const double depth = needed * fluid.eos->molecular_mass() / (phases.vapour_density * area);
  std::string text = "Larger cells would not resolve the interface: a cube of " +
                     rounded(spacing, 2) + " cm, which just does, holds " + rounded(molecules, 2) +
                     " molecules of vapour. Run without noise (noise.amplitude = 0), or in 2D with "
                     "grid.depth of at least " +
                     rounded(kRoundingUp * depth, 2) +
                     " cm, or keep the noise of long waves only (a larger noise.filter_width)";
  if (const auto temperature = warm_enough(model, phases.temperature, fraction)) {
    text += ", or keep this fluid.kappa and go nearer to the critical point, above " +
            rounded(*temperature, 4) + " K";
  }
  return text;
}

}  // namespace binodal

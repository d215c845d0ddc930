#include "balance/balanced_start.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/formula.hpp>
#include <cmath>

#include "balance/potential.hpp"
#include "balance/relaxation.hpp"
#include "base/text.hpp"

namespace binodal {
namespace {

using balance::Values;

const Setting<bool> kBalanced{{
    .name = kBalancedName,
    .help = "Start drops, bubbles and slabs in equilibrium with their surroundings: with the "
            "fluid's own profile, Laplace's pressure and Kelvin's vapour. Their sizes are then "
            "those of the equimolar surface.",
    .fallback = "false",
}};

/// The least and greatest of a field in the fluid cells of all ranks.
Range extremes_of(const Grid& grid, const double* field) {
  std::array<double, 2> most = {-INFINITY, -INFINITY};
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) continue;
    most = {std::max(most[0], -field[i]), std::max(most[1], field[i])};
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_DOUBLE, MPI_MAX, grid.comm));
  return {.low = -most[0], .high = most[1]};
}

/// Whether the densities reach from about the vapour's to about the liquid's.
bool spans(const Range& densities, const Coexistence& phases) {
  const double near = 0.1 * (phases.liquid_density - phases.vapour_density);
  return std::abs(densities.low - phases.vapour_density) < near &&
         std::abs(densities.high - phases.liquid_density) < near;
}

void refuse_contradictions(const Settings& settings) {
  const std::string finds = "initial.balanced finds the densities and the profile itself";
  for (const char* name : {"initial.density", "initial.pressure"}) {
    if (settings.is_given(name)) settings.refuse(name, finds + ". Leave one of them out");
  }
  for (const char* name : {"initial.inside_density", "initial.outside_density"}) {
    if (settings.is_given(name) &&
        std::holds_alternative<double>(settings.get<NumberOrWord>(name))) {
      settings.refuse(name, finds + ". Give liquid or vapour");
    }
  }
  if (settings.is_given("initial.width") &&
      settings.get<NumberOrWord>("initial.width") != NumberOrWord("equilibrium")) {
    settings.refuse("initial.width", finds + ". Leave one of them out");
  }
  if (mentions(settings.find<std::string>("initial.density_formula").value_or(""), "density")) {
    settings.refuse("initial.density_formula",
                    "initial.balanced would undo what it does to the shape's density. A formula of "
                    "liquid, vapour and width alone can be balanced");
  }
  if (settings.get<std::string>("initial.shape") == "file") {
    settings.refuse(kBalanced, "a file's state is taken as it is, with initial.shape = file");
  }
}

Coexistence phases_to_balance(const Model& model) {
  const Settings& settings = model.settings();
  const auto temperature = settings.find<double>("initial.temperature");
  if (!temperature) settings.refuse(kBalanced, "it needs initial.temperature");
  const auto phases = coexistence(*model.fluid().eos, *temperature);
  if (!phases)
    settings.refuse(kBalanced, "liquid and vapour do not coexist at initial.temperature");
  if (!(model.fluid().kappa > 0)) {
    settings.refuse(kBalanced, "an interface needs the term korteweg and a positive fluid.kappa");
  }
  return *phases;
}

void report(const Model& model, balance::Relaxed::Outcome outcome, const std::string& width) {
  using enum balance::Relaxed::Outcome;
  Settings& settings = model.settings();
  const bool has_gravity = model.fluid().terms.acceleration != Vector3{};
  const auto beyond_spinodal = [&](const std::string& phase, const std::string& body) {
    settings.refuse(kBalanced, "there is no such equilibrium, since the " + phase +
                                   " would be beyond its spinodal: a " + body +
                                   " is too small beside " + width +
                                   (has_gravity ? ", or gravity too strong for the box" : ""));
  };
  if (outcome == kUnstableVapour) beyond_spinodal("vapour", "drop");
  if (outcome == kUnstableLiquid) beyond_spinodal("liquid", "bubble");
  if (outcome == kUnsettled) {
    settings.refuse(kBalanced,
                    "no equilibrium was found. Bodies and the gaps between them must be "
                    "several times " +
                        width + ", and cells smaller than it");
  }
  if (outcome == kSurfaceMoved) {
    settings.warn(kBalancedName,
                  "a body, gap or corner is too fine to keep its shape, and the "
                  "surface there has moved by more than " +
                      width);
  }
}

void warn_of_uneven_temperature(const Model& model, const double* temperature, double balanced_at) {
  if (model.fluid().isothermal) return;
  const Range range = extremes_of(model.grid(), temperature);
  const double most = std::max(range.high - balanced_at, balanced_at - range.low);
  if (most <= 1e-3 * balanced_at) return;
  model.settings().warn(kBalancedName,
                        "the balance is that of initial.temperature, from which the fluid differs "
                        "by up to " +
                            rounded(most, 3) + " K, so it will still emit sound");
}

}  // namespace

void balance_if_asked(const Model& model, const FieldArrays<double>& fields) {
  const Settings& settings = model.settings();
  if (!settings[kBalanced]) return;
  const Grid& grid = model.grid();
  const Coexistence phases = phases_to_balance(model);
  refuse_contradictions(settings);
  const std::string width =
      "the interface's width of " +
      rounded(interface_width(*model.fluid().eos, phases, model.fluid().kappa_curve()), 3) + " cm";
  const Range densities = extremes_of(grid, fields.density);
  if (!spans(densities, phases)) {
    settings.refuse(kBalanced, "it needs both vapour and liquid, of " +
                                   rounded(phases.vapour_density) + " and " +
                                   rounded(phases.liquid_density) + " g/cm^3, and the state has " +
                                   rounded(densities.low) + " to " + rounded(densities.high) +
                                   ". A body has no equilibrium unless it is well above " + width);
  }

  Values share(grid.local.count());
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) continue;
    const double jump = phases.liquid_density - phases.vapour_density;
    share[i] = std::clamp((fields.density[i] - phases.vapour_density) / jump, 0.0, 1.0);
  }
  const balance::Relaxed relaxed = balance::relax(model, phases, share);
  report(model, relaxed.outcome, width);
  std::ranges::copy(relaxed.density, fields.density);
  warn_of_uneven_temperature(model, fields.temperature, phases.temperature);
}

// A difference Δμ across an interface is a work per mass, so it can throw the thinner fluid
// at up to √(2Δμ). That is violent once it nears the molecules' own speed.
void warn_of_violent_start(const Model& model, const FieldArrays<double>& fields) {
  constexpr double kViolent = 1;     // of k_B T/m
  constexpr double kLeastRatio = 5;  // of the densities; nearer the critical point, μ varies less
  Settings& settings = model.settings();
  const Fluid& fluid = model.fluid();
  const Grid& grid = model.grid();
  if (settings[kBalanced] || !(fluid.kappa > 0) || !fluid.terms.undeclared.empty() ||
      settings.get<std::string>("initial.shape") == "file") {
    return;
  }
  const Range densities = extremes_of(grid, fields.density);
  if (densities.high < kLeastRatio * densities.low) return;
  const double temperature = extremes_of(grid, fields.temperature).low;
  const auto phases = coexistence(*fluid.eos, temperature);
  if (!phases || !spans(densities, *phases)) return;

  Values density(fields.density, fields.density + grid.local.count());
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (grid.is_solid(i)) density[i] = phases->vapour_density;
  }
  Values potential;
  try {
    potential = balance::Potential(model, temperature).of_field(density).value;
  } catch (const InputError&) {
    return;  // on all ranks: these terms have no μ of the density alone, and so no balance
  }
  const Range range = extremes_of(grid, potential.data());
  const double thermal = kBoltzmann * temperature / fluid.eos->molecular_mass();
  const double imbalance = (range.high - range.low) / thermal;
  if (!(imbalance > kViolent)) return;
  settings.warn(
      kBalancedName,
      "the start will be violent: the chemical potential varies by " + rounded(imbalance, 2) +
          " k_B T a molecule, which drives fast flows at the interface and heats it. Give "
          "initial.balanced = true to start from the equilibrium profile");
}

double balancing_memory_needed(const Model& model) {
  constexpr double kBytesPerCell = 32 * sizeof(double);
  if (!model.settings()[kBalanced]) return 0;
  return kBytesPerCell * static_cast<double>(model.grid().local.count());
}

}  // namespace binodal

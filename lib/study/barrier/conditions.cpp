#include "study/barrier/conditions.hpp"

#include <algorithm>
#include <binodal/initial_state.hpp>

#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "diagnostics/scheme_range.hpp"
#include "diagnostics/unused_settings.hpp"
#include "fluid/initial_formulas.hpp"
#include "fluid/term_roles.hpp"
#include "grid/boundary_values.hpp"
#include "grid/walls.hpp"
#include "rhs/term_set.hpp"
#include "settings/editor.hpp"
#include "settings/petsc_options.hpp"
#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

constexpr double kRounding = 1e-6;  // as of a file in single precision

Settings on_staggered_grid(const Settings& given, Warnings& warnings) {
  Settings settings = SettingsEditor::unused(given);
  if (given.is_given("grid.layout") && given.get<std::string>("grid.layout") != "staggered") {
    warnings["layout"] =
        "grid.layout = collocated has no discrete free energy, so this is the barrier of the "
        "staggered scheme on the same grid. The two differ by the error of the grid";
  }
  settings.assign("grid.layout", "staggered");
  return settings;
}

/// Returns the bytes that this rank needs.
double memory_within(double memory, const Model& model) {
  constexpr double kWorkFields = 70;
  const double fields = kWorkFields + 4 * static_cast<double>(model.settings()[kImages]);
  const double needed = fields * sizeof(double) * static_cast<double>(model.grid().local.count());
  collectively(model.grid().comm, [&] {
    if (needed <= memory) return;
    model.settings().refuse(
        "grid.cells", "the search needs " + size_text(needed) + " of memory a rank, and each has " +
                          size_text(memory) + ". Use more nodes or fewer cells");
  });
  return needed;
}

/// Of the warnings about idle settings, those that concern the free energy.
std::vector<std::string> idle_in_search(const Model& model) {
  std::vector<std::string> found = unused_settings(model);
  const std::vector<std::string> stated = SettingsEditor::warnings(model.settings());
  std::vector<std::string> sections = {"grid", "boundary",  "fluid", "initial",
                                       "wall", "reservoir", "solid"};
  std::ranges::copy_if(term_names(), std::back_inserter(sections),
                       [](const std::string& term) { return !roles_of(term); });
  std::erase_if(found, [&](const std::string& text) {
    return std::ranges::count(stated, text) == 0 &&
           std::ranges::count(sections, text.substr(0, text.find('.'))) == 0;
  });
  return found;
}

}  // namespace

Conditions::Conditions(const Settings& given, MPI_Comm comm, double memory)
    : settings(on_staggered_grid(given, warnings)), model(settings, comm) {
  collectively(comm, refuse_misspelt_petsc_options);
  if (!(model.fluid().kappa > 0)) {
    throw InputError("a barrier needs the term " + terms_with_role(&TermRoles::capillarity) +
                     " and a positive fluid.kappa");
  }
  if (model.grid().count() == 1) settings.refuse("grid.cells", "a nucleus needs more than a cell");
  memory_needed = memory_within(memory, model);
  fluid = connected_fluid(model);
  if (!fluid.note.empty()) warnings["closed_pores"] = fluid.note;
  ignore_overruled_settings(model);
  start();
  refuse_gravity_without_potential();
  find_reservoir_potential();
  find_phase();
  warn_of_what_is_left_out();
  setting_warnings = idle_in_search(model);
}

void Conditions::start() {
  const Grid& grid = model.grid();
  density.assign(whole_packs(grid.local.count()), 0);
  Values initial_temperature = density;
  Values motion = density;  // which is not kept
  FieldArrays<double> fields = {.density = density.data(),
                                .temperature = initial_temperature.data()};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    fields.velocity[axis] = fields.face_velocity[axis] = motion.data();
  }
  make_initial_state(model.context())->fill(fields);
  const double max_density = model.fluid().eos->max_density();
  collectively(grid.comm, [&] {
    for (Index i = 0; i < grid.local.count(); ++i) {
      if (grid.is_solid(i)) {
        density[i] = 0;
      } else if (!(density[i] > 0 && density[i] < max_density && initial_temperature[i] > 0)) {
        throw InputError("the initial state is impossible: a cell has " + rounded(density[i]) +
                         " g/cm^3 and " + rounded(initial_temperature[i]) + " K");
      }
    }
  });
  density_in_pores = plus(density, -1, product(density, fluid.mask));
  density = product(density, fluid.mask);
  find_temperature(initial_temperature);
  std::ranges::fill(initial_temperature, temperature);
  model.fill_reservoirs(side_states(grid, density.data(), initial_temperature.data()));
}

void Conditions::find_temperature(const Values& initial) {
  const Grid& grid = model.grid();
  std::vector<double> most = {-INFINITY, -INFINITY};
  for (Index i = 0; i < grid.local.count(); ++i) {
    if (fluid.mask[i] > 0) most = {std::max(most[0], -initial[i]), std::max(most[1], initial[i])};
  }
  Space(grid.comm).reduce(most, MPI_MAX);
  const auto given = settings.find<double>("initial.temperature");
  temperature = given.value_or(most[1]);
  if (std::max(most[1] - temperature, temperature + most[0]) <= kRounding * temperature) return;
  const std::string range = "the initial state has " + rounded(-most[0], 7) + " to " +
                            rounded(most[1], 7) + " K, and a barrier belongs to one temperature";
  if (!given) throw InputError(range + ". Give initial.temperature");
  warnings["temperature"] = range + ". It is taken at initial.temperature";
}

void Conditions::refuse_gravity_without_potential() const {
  const Grid& grid = model.grid();
  const Vector3& gravity = model.fluid().terms.acceleration;
  const std::string& setting = model.fluid().terms.acceleration_setting;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (gravity[axis] == 0) continue;
    if (grid.periodic[axis]) {
      settings.refuse(setting, std::string("along the periodic axis ") + kAxisNames[axis] +
                                   " it has no potential energy");
    }
    for (int side = 0; side < kSides; ++side) {
      if (!is_open(grid, side) || axis_of(side) == axis) continue;
      settings.refuse(setting,
                      "it runs along the opening " + surface_name(side) +
                          ", through which the fluid would circulate and never be at rest");
    }
  }
}

double Conditions::fall_to(const Index3& cell) const {
  const Grid& grid = model.grid();
  double fall = 0;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    fall += model.fluid().terms.acceleration[axis] *
            (grid.centre(axis, cell[axis]) - grid.length[axis] / 2);
  }
  return fall;
}

void Conditions::find_reservoir_potential() {
  const Grid& grid = model.grid();
  const EquationOfState& eos = *model.fluid().eos;
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(grid, side)) continue;
    const Reservoir& reservoir = model.reservoirs()[side];
    const std::string name = "the reservoir " + surface_name(side);
    for (const std::string& formula :
         model.boundary_values().reservoir_rule(side).formula_settings()) {
      settings.refuse(formula, "a barrier needs conditions that do not change in time");
    }
    if (reservoir.prescribes_flow()) {
      throw InputError(
          name +
          " holds a velocity or a mass flux, and so no chemical potential. A barrier needs " +
          "one that holds a pressure or a density");
    }
    if (std::abs(reservoir.temperature - temperature) > kRounding * temperature) {
      throw InputError(name + " has " + rounded(reservoir.temperature, 7) + " K and the fluid " +
                       rounded(temperature, 7) + " K, but a barrier belongs to one temperature");
    }
    Index3 beyond = {};
    beyond[axis_of(side)] = end_of(side) == kLow ? -1 : grid.cells[axis_of(side)];
    const double potential =
        chemical_potential(eos, reservoir.density, temperature) - fall_to(beyond);
    const double margin = kRounding * eos.dp_drho(reservoir.density, temperature);
    if (std::abs(potential - reservoir_potential.value_or(potential)) > margin) {
      throw InputError(name + " is not in equilibrium with the others, so the fluid would flow " +
                       "and have no free energy. Give them one state, or open only one side");
    }
    reservoir_potential = reservoir_potential.value_or(potential);
  }
}

// It is the reservoir's, or else the one that takes more room.
void Conditions::find_phase() {
  const Grid& grid = model.grid();
  phases = coexistence(*model.fluid().eos, temperature);
  limits = spinodal(*model.fluid().eos, temperature);
  if (!phases || !limits) return;
  const double middle = (limits->vapour_density + limits->liquid_density) / 2;
  const auto dense = std::ranges::count_if(density, [&](double rho) { return rho > middle; });
  is_liquid =
      2 * Space(grid.comm).sum(static_cast<double>(dense)) > static_cast<double>(fluid.count);
  for (int side = 0; side < kSides; ++side) {
    if (is_open(grid, side)) is_liquid = model.reservoirs()[side].density > middle;
  }
  const std::array<bool, 3> cross = {grid.cells[0] > 1, grid.cells[1] > 1, grid.cells[2] > 1};
  warnings.merge(beyond_range(model, {*phases, cross, false, true}));
}

void Conditions::warn_of_what_is_left_out() {
  const Grid& grid = model.grid();
  if (!grid.has_depth) {
    warnings["no_depth"] = "without grid.depth the box is 1 cm deep, and so is the barrier";
  }
  for (int surface = 0; surface < kSurfaces; ++surface) {
    if (!is_wall(grid, surface)) continue;
    const Heating& heating = model.wall_rules().heating(surface);
    const double neutral = heating.kind == Heating::kTemperature ? temperature : 0;
    const bool heats = !model.fluid().isothermal && heating.kind != Heating::kAdiabatic &&
                       (heating.formula || std::abs(heating.value - neutral) > kRounding * neutral);
    if (!heats && wall_of(grid, surface).velocity == Vector3{}) continue;
    warnings["driven_wall"] =
        "the wall " + surface_name(surface) + (heats ? " heats or cools the fluid" : " slides") +
        ", but the barrier is that of a fluid at rest at " + rounded(temperature, 7) + " K";
  }
  for (const TermSet::Entry& term : model.terms()) {
    if (std::ranges::count(model.fluid().terms.undeclared, term.name) == 0) continue;
    warnings["other_term"] =
        term.stores_energy()
            ? "the energy that the term " + term.name +
                  " stores is part of this free energy, but not of the phases, the tension and "
                  "the theory that are given beside it"
            : "any force of the term " + term.name + " is no part of this free energy";
  }
}

}  // namespace binodal::barrier

#include "study/barrier/report.hpp"

#include <algorithm>

#include "base/quantity_text.hpp"
#include "base/text.hpp"
#include "grid/grid_settings.hpp"

namespace binodal::barrier {
namespace {

/// Square-gradient theory's barrier in an endless fluid, over the box's depth in 2D.
double bulk_barrier(const Findings& found) {
  if (!found.metastable || !found.metastable->bulk_nucleus) return NAN;
  const Grid& grid = found.landscape->grid();
  return found.metastable->bulk_nucleus->barrier * (grid.dimension == 2 ? grid.length[2] : 1);
}

}  // namespace

double in_thermal_units(const Conditions& conditions, double erg) {
  return erg / (kBoltzmann * conditions.temperature);
}

std::string thermal_text(const Conditions& conditions, double erg) {
  return rounded(in_thermal_units(conditions, erg), 5) + " k_BT";
}

std::string position_text(const Grid& grid, const Vector3& position) {
  std::vector<std::string> parts(grid.dimension);
  for (int d = 0; d < grid.dimension; ++d) parts[d] = rounded(std::rint(position[d] * 1e9) / 100);
  return "(" + joined(parts, ", ") + ") nm";
}

std::string attempt_text(const Conditions& conditions, const Attempt& attempt) {
  return thermal_text(conditions, attempt.barrier) +
         (attempt.site == "bulk" ? " in the bulk" : " on " + attempt.site) + " at " +
         position_text(conditions.model.grid(), attempt.position);
}

std::string metastable_text(const Findings& found) {
  const Conditions& conditions = found.landscape->conditions();
  const double density = found.metastable->bulk_density;
  return std::string("At rest: ") + (conditions.is_liquid ? "liquid" : "vapour") + " of " +
         rounded(density, 6) + " g/cm^3 and " +
         rounded(found.landscape->eos().pressure(density, conditions.temperature), 6) +
         " dyn/cm^2 at " + rounded(conditions.temperature, 7) + " K, " +
         (found.landscape->is_closed() ? "with a fixed mass" : "open to a reservoir");
}

std::string barrier_text(const Findings& found) {
  const Conditions& conditions = found.landscape->conditions();
  const std::map<std::string, double> results = results_of(conditions, found);
  std::string text = "Barrier: " + rounded(found.lowest.barrier, 6) + " erg, " +
                     attempt_text(conditions, found.lowest) + ". The " +
                     (conditions.is_liquid ? "bubble" : "drop") + " has a radius of " +
                     rounded(1e7 * results.at("radius"), 3) + " nm";
  if (std::isnan(bulk_barrier(found))) return text;
  return text + "; an endless fluid has " + thermal_text(conditions, bulk_barrier(found));
}

std::map<std::string, double> results_of(const Conditions& conditions, const Findings& found) {
  const Path* path = found.path ? &*found.path : nullptr;
  const double none = found.outcome == Findings::kUnstable ? 0 : NAN;
  const double barrier = path != nullptr ? found.lowest.barrier : none;
  const NucleusSize size =
      path != nullptr ? path->images[path->top].size : NucleusSize{NAN, NAN, NAN, NAN};
  return {{"barrier", barrier},
          {"barrier_kT", in_thermal_units(conditions, barrier)},
          {"bulk_barrier", bulk_barrier(found)},
          {"radius", size.radius},
          {"volume", size.volume},
          {"excess_mass", size.excess_mass},
          {"extreme_density", size.extreme_density},
          {"unstable_eigenvalue", path != nullptr ? path->saddle.modes[0].eigenvalue : NAN},
          {"unstable_directions", path != nullptr ? count_unstable(path->saddle.modes) : NAN}};
}

std::string preview_text(const Conditions& conditions) {
  const Grid& grid = conditions.model.grid();
  const Space space(grid.comm);
  std::string text =
      "A search for the barrier on " + cells_text(grid, " x ") + " cells, " +
      (conditions.reservoir_potential ? "open to a reservoir" : "with a fixed mass") +
      ". It takes up to " + size_text(space.sum(conditions.memory_needed)) + " of memory.";
  if (foregone_conclusion(conditions)) return text;
  const Landscape landscape(conditions);
  const Metastable start(landscape, landscape.at(conditions.density));
  text += "\nThe " + std::string(conditions.is_liquid ? "liquid" : "vapour") + " starts at about " +
          rounded(start.bulk_density) + " g/cm^3 and " + rounded(conditions.temperature, 7) +
          " K: a " +
          phase_name(phase_of(landscape.eos(), start.bulk_density, conditions.temperature)) + ".";
  if (!start.bulk_nucleus) return text;
  const double depth = grid.dimension == 2 ? grid.length[2] : 1;
  return text + "\nAn endless fluid has a barrier of " +
         thermal_text(conditions, start.bulk_nucleus->barrier * depth) +
         " and a critical radius of " + rounded(1e7 * start.bulk_nucleus->radius, 3) + " nm.";
}

}  // namespace binodal::barrier

// The critical nucleus of a metastable state.
#include <binodal/nucleus.hpp>

#include "fluid/summary_sections.hpp"

namespace binodal::summary {
namespace {

/// With some hundred of the points.
Section profile_of(const Nucleus& nucleus, const std::string& key) {
  const std::vector<ProfilePoint>& points = nucleus.profile;
  Section table = {key, "", {}};
  const std::size_t stride = 1 + points.size() / 250;
  for (std::size_t i = 0; i < points.size(); i += stride) {
    append(table, {{"radius", points[i].position, "cm"}, {"density", points[i].density, kDensity}});
  }
  return table;
}

}  // namespace

std::vector<Section> nucleus(const Subject& model, double density, double temperature) {
  const Kappa kappa = model.kappa.value_or(Kappa(0, nullptr));
  Section figures = {"nucleus", "Critical nucleus (3d is a sphere; 2d a disc, per unit depth)", {}};
  std::vector<Section> sections;
  for (const int dimension : {3, 2}) {
    const auto diffuse = critical_nucleus(model.eos, density, temperature, kappa, dimension);
    const auto sharp = classical_nucleus(model.eos, density, temperature, kappa, dimension);
    if (!diffuse || !sharp) continue;
    if (sections.empty()) {
      figures.entries.push_back({"kind", diffuse->excess_mass < 0 ? "bubble" : "drop"});
    }
    const std::string suffix = "_" + std::to_string(dimension) + "d";
    const std::string energy = dimension == 3 ? "erg" : "erg/cm";
    const std::string count = dimension == 3 ? "" : "1/cm";
    const double thermal = kBoltzmann * temperature;
    figures.entries.insert(
        figures.entries.end(),
        {{"barrier" + suffix, diffuse->barrier, energy},
         {"barrier" + suffix + "_in_kT", diffuse->barrier / thermal, count},
         {"radius" + suffix, diffuse->radius, "cm"},
         {"centre_density" + suffix, diffuse->centre_density, kDensity},
         {"excess_mass" + suffix, diffuse->excess_mass, dimension == 3 ? "g" : "g/cm"},
         {"classical_barrier" + suffix, sharp->barrier, energy},
         {"classical_radius" + suffix, sharp->radius, "cm"}});
    sections.push_back(profile_of(*diffuse, "nucleus_profile" + suffix));
  }
  if (!sections.empty()) sections.insert(sections.begin(), figures);
  return sections;
}

}  // namespace binodal::summary

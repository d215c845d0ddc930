#include "run/idle_settings.hpp"

#include <algorithm>
#include <binodal/term.hpp>

#include "settings/catalogue.hpp"

namespace binodal {
namespace {

/// Settings of walls that the grid lacks, and of terms that are not active.
std::vector<std::string> idle_settings(const Settings& settings, const Grid& grid) {
  const std::vector<std::string> terms = Registry<Term>::names();
  const auto active = settings.get<std::vector<std::string>>("physics.terms");
  std::vector<std::string> warnings;
  for (const auto& [name, declared] : declared_settings()) {
    if (!settings.is_given(name)) continue;
    const std::string section = name.substr(0, name.find('.'));
    if (section == "wall" && !grid.has_walls()) {
      warnings.push_back(name + " has no effect without a wall, such as boundary.x = wall");
    }
    if (std::ranges::count(terms, section) > std::ranges::count(active, section)) {
      warnings.push_back(name + " has no effect without " + section + " in physics.terms");
    }
  }
  return warnings;
}

}  // namespace

std::vector<std::string> input_warnings(const Setup& setup, double /*steps*/, double /*dt*/) {
  std::vector<std::string> found = forgotten_observers(setup.settings);
  std::ranges::move(idle_settings(setup.settings, setup.model.grid()), std::back_inserter(found));
  return found;
}

}  // namespace binodal

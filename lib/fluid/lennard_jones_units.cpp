#include "fluid/lennard_jones_units.hpp"

#include "base/text.hpp"
#include "fluid/named_fluids.hpp"
#include "settings/editor.hpp"
#include "settings/lennard_jones.hpp"

namespace binodal {

bool has_lennard_jones_units(Settings& settings) {
  if (has_own_segment(settings) || settings.is_given("fluid.molar_mass")) return false;
  return is_lennard_jones(settings) ||
         (is_argon(settings) && settings.get<std::string>("fluid.eos") == lennard_jones::kModel);
}

std::string foreign_unit_text() {
  return "the unit lj is always that of fluid.name = ljts, with sigma = " +
         rounded(lennard_jones::kLength, 5) +
         " cm, epsilon/k_B = " + rounded(lennard_jones::kTemperature) +
         " K and argon's mass, and not this fluid's own. Choose that fluid, or other units";
}

void check_lennard_jones_units(Settings& settings) {
  const std::vector<std::string> names = SettingsEditor::given_in_lennard_jones_units(settings);
  if (names.empty() || has_lennard_jones_units(settings)) return;
  const std::vector<std::string> others(names.begin() + 1, names.end());
  const std::string reason =
      foreign_unit_text() + (others.empty() ? "" : ". So too for " + joined(others, ", "));
  if (has_own_segment(settings)) settings.refuse(names.front(), reason);
  settings.warn(names.front(), reason);
}

}  // namespace binodal

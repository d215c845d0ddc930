// binodal fluid: the thermodynamics of a named fluid, or of a case's.
#include <mpi.h>

#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>
#include <iostream>

#include "base/communicator.hpp"
#include "command.hpp"
#include "fluid/make_fluid.hpp"
#include "fluid/summary.hpp"
#include "run/console.hpp"
#include "settings/editor.hpp"

namespace binodal {
namespace {

Settings settings_of(const Invocation& invocation) {
  const std::string& operand = invocation.operand();
  if (operand.find_first_of("./") == std::string::npos) {
    Settings settings = invocation.settings_from_text();
    if (!operand.empty()) settings.assign("fluid.name", operand);
    return settings;
  }
  const bool is_run = std::filesystem::is_directory(operand);
  return invocation.settings_from_file(is_run ? operand + "/settings.ini" : operand);
}

void describe_fluid(const Invocation& invocation) {
  Settings settings = settings_of(invocation);
  // The question asked here beats the answer that a case file has.
  if (invocation.flag<double>("surface-tension")) settings.assign("fluid.kappa", "default");
  const auto eos = make_equation_of_state(settings);
  if (const auto density = settings.find<double>("initial.density")) {
    checked_density(settings, *eos, "initial.density", *density);
  }

  std::optional<double> kappa;
  std::string remark;
  try {
    kappa = resolve_kappa(settings, *eos);
  } catch (const InputError& error) {
    if (settings.is_given("fluid.surface_tension")) throw;
    remark = std::string("No interface is shown: ") + error.what() + ".\n";
  }
  if (!settings.is_given("initial.temperature")) {
    remark = "Give --temperature for coexistence and the interface, and --density for one state.\n";
  }

  Console console(MPI_COMM_WORLD);
  for (const std::string& warning : SettingsEditor::warnings(settings)) console.warn(warning);
  const FluidSummary summary(settings, *eos, kappa);
  const int rank = rank_in(MPI_COMM_WORLD);
  if (rank == 0) std::cout << (invocation.has("json") ? summary.json() : summary.text() + remark);
}

const CommandRegistration kFluid({
    .name = "fluid",
    .operand = "[NAME|CASE]",
    .summary = "Print a fluid's critical point, coexistence, sound speed and surface tension",
    .help = "NAME is a value of fluid.name (argon). A case file or a run's directory, told from a\n"
            "name by a dot or a slash, gives its fluid at its initial state. Settings change "
            "either:\n\n"
            "  binodal fluid argon --temperature=145.85\n"
            "  binodal fluid co2 --temperature=290 --fluid.eos=peng-robinson\n"
            "  binodal fluid argon --temperature=145.85 --surface-tension=0.57",
    .flags = {{.name = "temperature",
               .help = "the temperature, K",
               .value = "T",
               .setting = "initial.temperature"},
              {.name = "density",
               .help = "also describe the state of this density, g/cm^3",
               .value = "RHO",
               .setting = "initial.density"},
              {.name = "surface-tension",
               .help = "find the kappa that gives this surface tension, dyn/cm",
               .value = "SIGMA",
               .setting = "fluid.surface_tension"},
              {.name = "json",
               .help = "print JSON, with the phase diagram, isotherm and profile too"}},
    .run = describe_fluid,
});

}  // namespace
}  // namespace binodal

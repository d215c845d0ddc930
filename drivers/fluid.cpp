// binodal fluid: the thermodynamics of a named fluid, or of a case's.
#include <mpi.h>

#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>
#include <binodal/thermodynamics.hpp>
#include <iostream>

#include "base/communicator.hpp"
#include "base/text.hpp"
#include "command.hpp"
#include "fluid/kappa_law.hpp"
#include "fluid/lennard_jones_units.hpp"
#include "fluid/limits.hpp"
#include "fluid/make_fluid.hpp"
#include "fluid/make_transport.hpp"
#include "fluid/summary.hpp"
#include "run/console.hpp"
#include "settings/catalogue.hpp"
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

/// None for CGS.
std::optional<FluidSummary::Units> units_of(const Invocation& invocation) {
  const std::string units = lower_case(invocation.flag<std::string>("units").value_or("cgs"));
  if (units == "si") return FluidSummary::Units::kSi;
  if (units == "lj") return FluidSummary::Units::kLennardJones;
  if (units == "cgs") return std::nullopt;
  throw InputError("--units " + quoted_text(units) + ": the choices are cgs, si and lj");
}

/// Of the fits that the state and its coexisting phases go beyond.
Warnings fits_left(Settings& settings, const EquationOfState& eos, const TransportLaw* transport) {
  const auto temperature = settings.find<double>("initial.temperature");
  if (!temperature) return {};
  const auto phases = coexistence(eos, *temperature);
  const double densest = std::max(settings.find<double>("initial.density").value_or(0),
                                  phases ? phases->liquid_density : 0);
  return beyond_the_fits(settings, eos, transport, {*temperature, *temperature, densest});
}

/// Warnings, once the whole fluid has been built.
std::vector<std::string> idle_input(const Invocation& invocation, const Settings& settings) {
  std::vector<std::string> found;
  const std::set<std::string> read = SettingsEditor::names_read(settings);
  for (const auto& [name, declared] : declared_settings()) {
    if (!name.starts_with("fluid.") || !settings.is_given(name) || read.contains(name)) continue;
    found.push_back(name + " has no effect with this fluid.eos and fluid.transport");
  }
  const bool is_overruled = invocation.flag<std::string>("density").has_value() &&
                            !invocation.flag<std::string>("phase").has_value();
  if (settings.is_given("initial.phase") && !settings.is_given("initial.pressure") &&
      !is_overruled) {
    found.emplace_back("--phase has no effect without --pressure");
  }
  return found;
}

void describe_fluid(const Invocation& invocation) {
  const auto units = units_of(invocation);
  Settings settings = settings_of(invocation);
  // The question asked here beats the answer that a case file has.
  if (invocation.flag<double>("surface-tension")) settings.assign("fluid.kappa", "default");
  const bool by_density = invocation.flag<std::string>("density").has_value();
  const bool by_pressure = invocation.flag<std::string>("pressure").has_value();
  if (by_density != by_pressure) {
    settings.assign(by_density ? "initial.pressure" : "initial.density", "default");
  }
  const auto eos = make_equation_of_state(settings);
  if (units == FluidSummary::Units::kLennardJones && !has_lennard_jones_units(settings)) {
    throw InputError("--units=lj: " + foreign_unit_text());
  }
  if (const auto density = settings.find<double>("initial.density")) {
    checked_density(settings, *eos, "initial.density", *density);
  }

  const auto law = make_kappa_law(settings, *eos);
  std::optional<Kappa> kappa;
  std::string remark;
  try {
    kappa = Kappa(resolve_kappa(settings, *eos, law.get()), law.get());
  } catch (const InputError& error) {
    if (settings.is_given("fluid.surface_tension")) throw;
    remark = std::string("No interface is shown: ") + error.what() + ".\n";
  }
  if (!settings.is_given("initial.temperature")) {
    remark = "Give --temperature for coexistence and the interface, and --density for one state.\n";
  }

  Console console(MPI_COMM_WORLD);
  Settings whole = settings;
  std::unique_ptr<TransportLaw> transport;
  try {
    transport = make_transport(whole, *eos);
  } catch (const InputError& error) {
    const std::string reason = std::string("no transport coefficients are shown: ") + error.what();
    if (settings.is_given("fluid.transport")) {
      console.warn(reason);
    } else if (settings.is_given("initial.temperature")) {
      remark += "Note: " + reason + ".\n";
    }
  }
  for (const std::string& warning : SettingsEditor::warnings(whole)) console.warn(warning);
  for (const std::string& warning : idle_input(invocation, whole)) console.warn(warning);
  for (const auto& [kind, text] : fits_left(whole, *eos, transport.get())) {
    // A law that was not asked for gets only a note, for which JSON has no place.
    if (kind == "transport_range" && !settings.is_given("fluid.transport") &&
        !invocation.has("json")) {
      remark += "Note: " + text + ".\n";
    } else {
      console.warn(text);
    }
  }
  FluidSummary summary(settings, *eos, kappa);
  if (units) summary.convert_to(*units);
  const int rank = rank_in(MPI_COMM_WORLD);
  if (rank == 0) std::cout << (invocation.has("json") ? summary.json() : summary.text() + remark);
}

const CommandRegistration kFluid({
    .name = "fluid",
    .operand = "[NAME|CASE]",
    .summary = "Print a fluid's phases, surface tension, transport and critical nucleus",
    .help = "NAME is a value of fluid.name (argon). A case file or a run's directory, told from a\n"
            "name by a dot or a slash, gives its fluid at its initial state. Settings change "
            "either:\n\n"
            "  binodal fluid argon --temperature=145.85\n"
            "  binodal fluid co2 --temperature=250 --fluid.eos=pc-saft --units=si\n"
            "  binodal fluid ljts --temperature=0.8lj --pressure=-0.15lj --units=lj\n"
            "  binodal fluid argon --temperature=145.85 --surface-tension=0.57",
    .flags =
        {{.name = "temperature",
          .help = "the temperature, K",
          .value = "T",
          .setting = "initial.temperature"},
         {.name = "density",
          .help = "also describe the state of this density, g/cm^3",
          .value = "RHO",
          .setting = "initial.density"},
         {.name = "pressure",
          .help = "or of this pressure, dyn/cm^2",
          .value = "P",
          .setting = "initial.pressure"},
         {.name = "phase",
          .help = "liquid or vapour, where both can have that pressure",
          .value = "PHASE",
          .setting = "initial.phase"},
         {.name = "units",
          .help =
              "print in cgs (the default), si or, for ljts, lj; a bare number is still read as CGS",
          .value = "SYSTEM"},
         {.name = "surface-tension",
          .help = "find the kappa that gives this surface tension, dyn/cm",
          .value = "SIGMA",
          .setting = "fluid.surface_tension"},
         {.name = "json", .help = "print JSON, with the phase diagram, isotherm and profile too"}},
    .run = describe_fluid,
});

}  // namespace
}  // namespace binodal

#include "fluid/make_transport.hpp"

#include "base/text.hpp"
#include "fluid/isothermal.hpp"
#include "fluid/named_fluids.hpp"
#include "fluid/term_roles.hpp"
#include "settings/editor.hpp"
#include "settings/overruled.hpp"

namespace binodal {
namespace {

const std::string kMeasured = "measured";

const Setting<std::string> kTransport{{
    .name = "fluid.transport",
    .help = "How the viscosities and the conductivity depend on the state: constant, proportional "
            "(to density), measured or a plug-in's law. A named fluid for which neither the shear "
            "viscosity nor the conductivity is given gets measured, except argon with a cubic "
            "equation of state or as an ideal gas.",
    .fallback = "constant",
}};
const Setting<double> kShearViscosity{{
    .name = "fluid.shear_viscosity",
    .help = "The shear viscosity, unless it is measured. Only argon has a default, the paper's.",
    .unit = "g/(cm s)",
    .range = kNonNegative,
}};
const Setting<double> kBulkViscosity{{
    .name = "fluid.bulk_viscosity",
    .help = "The bulk viscosity. It is zero by default for argon, and with measured transport.",
    .unit = "g/(cm s)",
    .range = kNonNegative,
}};
const Setting<double> kThermalConductivity{{
    .name = "fluid.conductivity",
    .help = "The thermal conductivity, unless it is measured. Only argon has a default, the "
            "paper's.",
    .unit = "erg/(cm s K)",
    .range = kNonNegative,
}};

/// Which coefficients the active terms use.
struct Needs {
  explicit Needs(const Settings& settings) {
    const TermRoles roles = declared_roles(settings).roles;
    viscosities = roles.viscosity;
    conductivity = roles.conduction && !settings.get<bool>("fluid.isothermal");
  }

  bool viscosities;
  bool conductivity;
};

bool is_measured_by_default(Settings& settings, const EquationOfState& eos, const Needs& needs) {
  for (const std::string& name :
       {kTransport.name(), kShearViscosity.name(), kThermalConductivity.name()}) {
    if (settings.is_given(name)) return false;
  }
  return (needs.viscosities || needs.conductivity) && named_fluid(settings) != nullptr &&
         (!is_argon(settings) || helmholtz_model(eos) != nullptr);
}

TransportCoefficients<double> reference_coefficients(Settings& settings, const Needs& needs,
                                                     double unknown) {
  if (settings[kTransport] == kMeasured) return {0, settings.resolve(kBulkViscosity, 0.0), 0};
  std::vector<std::string> missing;
  const auto coefficient = [&](const Setting<double>& setting, double of_argon, bool needed) {
    if (is_argon(settings)) return settings.resolve(setting, of_argon);
    const auto given = settings.find(setting);
    if (!given && needed) missing.push_back(setting.name());
    return given.value_or(unknown);
  };
  const auto& argon = paper_argon::kTransport;
  const TransportCoefficients<double> reference = {
      coefficient(kShearViscosity, argon.shear_viscosity, needs.viscosities),
      coefficient(kBulkViscosity, argon.bulk_viscosity, needs.viscosities),
      coefficient(kThermalConductivity, argon.conductivity, needs.conductivity)};
  if (!missing.empty()) {
    settings.refuse(
        "fluid.name",
        "only argon has constant transport coefficients built in; give " + joined(missing, ", ") +
            (named_fluid(settings) != nullptr ? ", or else fluid.transport = measured" : ""));
  }
  return reference;
}

// A term that declares nothing may use the fluid's transport law in any way.
void ignore_overruled_transport(const RuleContext& model) {
  const Fluid& fluid = model.fluid;
  if (!fluid.terms.undeclared.empty()) return;
  const bool conducts = fluid.terms.roles.conduction && !fluid.isothermal;
  if (!conducts) {
    model.ignore({"fluid.conductivity"},
                 fluid.isothermal ? "with fluid.isothermal" : without_role(&TermRoles::conduction));
  }
  if (fluid.terms.roles.viscosity) return;
  const std::string inviscid = without_role(&TermRoles::viscosity);
  model.ignore({"fluid.shear_viscosity", "fluid.bulk_viscosity"}, inviscid);
  if (!conducts) model.ignore({"fluid.transport", "fluid.reference_density"}, inviscid);
}
const OverruledSettings kTransportOverruled(ignore_overruled_transport);

}  // namespace

std::unique_ptr<TransportLaw> make_transport(Settings& settings, const EquationOfState& eos,
                                             double unknown) {
  const Needs needs(settings);
  if (is_measured_by_default(settings, eos, needs)) {
    SettingsEditor::compute(settings, kTransport.name(), kMeasured);
  }
  return Registry<TransportLaw>::create(
      settings[kTransport], {settings, eos, reference_coefficients(settings, needs, unknown)},
      kTransport.name());
}

}  // namespace binodal

#include "fluid/kappa_law.hpp"

#include <binodal/psi_table.hpp>

namespace binodal {
namespace {

const Setting<NumberOrWord> kKappaKnee{{
    .name = "fluid.kappa_knee",
    .help = "The density below which kappa rises, as fluid.kappa (1 + knee/density), so that cells "
            "of half the interface's width serve at high density ratios. auto takes it from the "
            "phases at initial.temperature. It needs the staggered scheme, and selects it.",
    .unit = "g/cm^3",
    .fallback = "0",
    .range = kNonNegative,
    .words = {"auto"},
}};
const Setting<std::string> kKappaLaw{{
    .name = "fluid.kappa_law",
    .help = "How kappa depends on the density: knee, which fluid.kappa_knee selects, or a "
            "plug-in's law. Without either it is constant.",
}};

constexpr const char* kKneeName = "knee";

bool has_knee(const Settings& settings) { return settings[kKappaKnee] != NumberOrWord(0.0); }

double knee_density(const KappaLaw::Context& context) {
  const Settings& settings = context.settings;
  if (!has_knee(settings)) settings.refuse(kKappaLaw, "it needs fluid.kappa_knee");
  const NumberOrWord given = settings[kKappaKnee];
  if (const auto* density = std::get_if<double>(&given)) {
    if (*density >= context.eos.max_density()) {
      settings.refuse(kKappaKnee, "it is denser than the fluid can be");
    }
    return *density;
  }
  const auto temperature = settings.find<double>("initial.temperature");
  const auto phases = temperature ? coexistence(context.eos, *temperature) : std::nullopt;
  if (!phases) {
    settings.refuse(kKappaKnee,
                    "it needs an initial.temperature at which liquid and vapour coexist; give a "
                    "density instead");
  }
  return automatic_knee(*phases);
}

const Registration<KappaLaw, KappaKnee> kKneeLaw{
    kKneeName, "kappa rises in vapour that is thinner than fluid.kappa_knee"};

}  // namespace

KappaKnee::KappaKnee(const Context& context) : density_(knee_density(context)) {}

// With 0.1, an interface of cold water comes to rest rightly on such cells, but breaks up if it
// moves.
double automatic_knee(const Coexistence& phases) { return 0.3 * phases.liquid_density; }

std::string varying_kappa_setting(const Settings& settings) {
  if (has_knee(settings)) return kKappaKnee.name();
  return settings.find(kKappaLaw) ? kKappaLaw.name() : "";
}

std::unique_ptr<KappaLaw> make_kappa_law(Settings& settings, const EquationOfState& eos) {
  if (varying_kappa_setting(settings).empty()) return nullptr;
  const std::string name = settings.find(kKappaLaw).value_or(kKneeName);
  if (name != kKneeName && has_knee(settings)) {
    settings.refuse(kKappaKnee, "fluid.kappa_law is " + name + "; give only one of the two");
  }
  auto law = Registry<KappaLaw>::create(name, {settings, eos}, kKappaLaw.name());
  const PsiTable refuses_impossible_values({1, law.get()}, eos);
  return law;
}

}  // namespace binodal

// The settings that both schemes' Korteweg terms share.
#pragma once

#include <binodal/context.hpp>

namespace binodal {

inline const Setting<bool> kCrossTerm{{
    .name = "korteweg.cross_term",
    .help = "Include Onuki's coupling of the density and temperature gradients. The staggered "
            "scheme never does.",
    .fallback = "true",
}};
inline const Setting<std::string> kConservedEnergy{{
    .name = "korteweg.energy",
    .help = "The energy that is conserved: local, as in the paper, or total, which includes the "
            "gradient energy, so that coarsening releases heat. The staggered scheme always "
            "conserves the total.",
    .fallback = "local",
    .words = {"local", "total"},
}};

inline void ignore_idle_korteweg_settings(const ModuleContext& context) {
  for (const std::string& name : {kCrossTerm.name(), kConservedEnergy.name()}) {
    if (context.fluid.kappa == 0) context.settings.ignore(name, "with fluid.kappa = 0");
    if (context.fluid.isothermal)
      context.settings.ignore(name, "on the flow with fluid.isothermal");
  }
}

}  // namespace binodal

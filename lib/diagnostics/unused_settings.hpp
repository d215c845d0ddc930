// Settings that are given and have no effect. Most are found because nothing reads them.
#pragma once

#include "rhs/model.hpp"

namespace binodal {

/// Takes back the reading of those of the engine's settings that others overrule.
void ignore_overruled_settings(const Model& model);

/// Warnings for a run that has its first state. `saved` are the settings of its checkpoint, if the
/// state has come from one.
std::vector<std::string> unused_settings(const Model& model, const Settings* saved = nullptr);

/// Warns if fluid.isothermal overrules the `temperature` of an initial state. Collective.
void warn_of_dropped_temperature(const Model& model, const double* temperature);

}  // namespace binodal

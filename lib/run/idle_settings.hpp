// Settings that are given and have no effect. Most are found because nothing reads them.
#pragma once

#include "run/setup.hpp"

namespace binodal {

/// Takes back the reading of those of the engine's settings that others make idle.
void ignore_overruled_settings(const Model& model);

/// Warnings for a run that has its first state. `saved` are the settings of its checkpoint, if the
/// state has come from one.
std::vector<std::string> idle_settings(const Model& model, const Settings* saved = nullptr);

/// All that a run with about `steps` steps of `dt` ahead of it has to say about its settings.
std::vector<std::string> input_warnings(const Setup& setup, double steps, double dt);

/// Warns if fluid.isothermal overrules the `temperature` of an initial state. Collective.
void warn_of_dropped_temperature(const Model& model, const double* temperature);

}  // namespace binodal

// The section [sweep]: the settings that take several values, and the points that those make.
// Nothing here communicates.
#pragma once

#include <binodal/settings.hpp>
#include <string>
#include <vector>

#include "settings/catalogue.hpp"

namespace binodal {

/// Settings keeps the swept names, in their order, under this key, and the values of each under
/// sweep_key().
inline constexpr const char* kSweptNames = "sweep";
inline std::string sweep_key(const std::string& name) { return "sweep." + name; }
/// NAME for sweep.NAME; any other name, and the section's own settings, as they are.
std::string without_sweep(const std::string& name);

extern const Setting<std::string> kCombine;

/// Values as a case file would give them, in CGS and with absolute paths; or "default".
using SweptValues = std::vector<std::string>;

/// The values in "a | b | c". Throws an InputError that gives the reason alone.
SweptValues parse_swept_values(const Declared& declared, const std::string& text,
                               const std::filesystem::path& directory);

/// Empty if the settings are no sweep.
std::vector<std::string> swept_names(const Settings& settings);
/// The lines of [sweep] that list values.
std::string sweep_lines(const Settings& settings);

/// For each point, a value for each of swept_names(). Refuses lists that make no sweep.
std::vector<SweptValues> points_of(const Settings& settings);
/// The settings of one point, with no trace of the sweep.
Settings at_point(const Settings& settings, const SweptValues& values);
/// What tells points apart: the values of `names`, a default counting as its value.
SweptValues place_of(const Settings& point, const std::vector<std::string>& names);

/// Widens the lists of `settings` to hold every point of `earlier` too.
void keep_points(const Settings& earlier, Settings& settings);

}  // namespace binodal

// The settings of `binodal rate`.
#pragma once

#include <binodal/settings.hpp>

namespace binodal::splitting {

extern const Setting<Count> kPaths;
extern const Setting<Count> kMoves;
extern const Setting<std::string> kCoordinate;
extern const Setting<double> kRadius;
extern const Setting<double> kLeadTime;
extern const Setting<double> kSettlingTime;
extern const Setting<double> kPatience;
extern const Setting<Count> kKeep;

}  // namespace binodal::splitting

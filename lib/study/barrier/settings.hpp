// The settings of `binodal barrier`.
#pragma once

#include <binodal/settings.hpp>

namespace binodal::barrier {

extern const Setting<std::string> kSite;
extern const Setting<std::vector<double>> kPosition;
extern const Setting<Count> kSiteCount;
extern const Setting<double> kTolerance;
extern const Setting<Count> kMaxIterations;
extern const Setting<Count> kImages;

}  // namespace binodal::barrier

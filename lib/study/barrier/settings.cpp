#include "study/barrier/settings.hpp"

namespace binodal::barrier {

const Setting<std::string> kSite(
    {.name = "barrier.site",
     .help = "Where `binodal barrier` starts nuclei: wherever they look cheapest, only away from "
             "all surfaces, or only on one.",
     .fallback = "lowest",
     .words = {"lowest", "bulk", "x_low", "x_high", "y_low", "y_high", "z_low", "z_high", "solid"},
     .passive = true});
const Setting<std::vector<double>> kPosition(
    {.name = "barrier.position",
     .help = "Start one nucleus here instead. It may still slide to a better place nearby.",
     .unit = "cm",
     .passive = true});
const Setting<Count> kSiteCount(
    {.name = "barrier.sites",
     .help = "The most places on surfaces to try, in the order of their classical barriers.",
     .fallback = "4",
     .range = {.low = 1, .high = 1000},
     .passive = true});
const Setting<double> kTolerance(
    {.name = "barrier.tolerance",
     .help =
         "What may be left of the differences in chemical potential at the saddle, as a fraction "
         "of its capillary term. The barrier's relative error is smaller.",
     .fallback = "1e-6",
     .range = {.low = 1e-12, .high = 1e-2},
     .passive = true});
const Setting<Count> kMaxIterations({.name = "barrier.max_iterations",
                                     .help = "Give up a saddle after this many Newton steps, and "
                                             "one of its modes after half as many iterations.",
                                     .fallback = "3000",
                                     .range = {.low = 1},
                                     .passive = true});
const Setting<Count> kImages({.name = "barrier.images",
                              .help = "How many densities along the path go to path.h5.",
                              .fallback = "9",
                              .range = {.low = 3, .high = 1000},
                              .passive = true});

}  // namespace binodal::barrier

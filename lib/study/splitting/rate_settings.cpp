#include "study/splitting/rate_settings.hpp"

namespace binodal::splitting {

const Setting<Count> kPaths(
    {.name = "rate.paths",
     .help = "The paths at each level. The time grows in proportion, and the interval narrows as "
             "the square root. Without it, 60 for each k_B T of the barrier in the bulk, from 300 "
             "to 3600.",
     .range = {.low = 8, .high = 8000},
     .passive = true});
const Setting<Count> kMoves(
    {.name = "rate.moves",
     .help = "The attempts to change a path's noise, for each copy that is made of it.",
     .fallback = "2",
     .range = {.low = 1, .high = 15},
     .passive = true});
const Setting<std::string> kCoordinate(
    {.name = "rate.coordinate",
     .help = "The progress-coordinate module, by which the levels are set.",
     .fallback = "new-phase",
     .passive = true});
const Setting<double> kRadius(
    {.name = "rate.radius",
     .help = "Roughly the critical nucleus's radius, which sets the coordinate's smoothing and a "
             "path's times. Without it, that of square-gradient theory in the bulk.",
     .unit = "cm",
     .range = kPositive,
     .passive = true});
const Setting<double> kLeadTime(
    {.name = "rate.lead_time",
     .help = "How long before a nucleus appears its noise is still varied. Without it, as long as "
             "the sound and heat that make a nucleus take to die away.",
     .unit = "s",
     .range = kPositive,
     .passive = true});
const Setting<double> kSettlingTime(
    {.name = "rate.settling_time",
     .help = "How long the initial state runs before any path begins. Without it, three relaxation "
             "times of the box's slowest wave.",
     .unit = "s",
     .range = kPositive,
     .passive = true});
const Setting<double> kPatience(
    {.name = "rate.patience",
     .help = "The study stops if a nucleus neither dissolves nor has the event in this time. "
             "Without it, 1000 relaxation times of the nucleus.",
     .unit = "s",
     .range = kPositive,
     .passive = true});
const Setting<Count> kKeep({.name = "rate.keep",
                            .help = "The reactive paths that are written out as snapshots.",
                            .fallback = "3",
                            .range = {.low = 0, .high = 1000},
                            .passive = true});

}  // namespace binodal::splitting

// A setting of every type, for the tests of the parser and for its fuzzer.
#pragma once

#include <binodal/settings.hpp>

namespace binodal::sample {

const Setting<bool> kFlag({.name = "sample.flag", .help = "A switch.", .fallback = "true"});
const Setting<Count> kCount({.name = "sample.count",
                             .help = "A count.",
                             .fallback = "1",
                             .range = kNonNegative,
                             .passive = true});
const Setting<double> kTime(
    {.name = "sample.time", .help = "A time.", .unit = "s", .petsc_alias = "-sample_alias"});
const Setting<double> kDensity(
    {.name = "sample.density", .help = "A density.", .unit = "g/cm^3", .range = kPositive});
const Setting<double> kRatio({.name = "sample.ratio", .help = "A pure number."});
const Setting<std::string> kKind({.name = "sample.kind",
                                  .help = "A keyword.",
                                  .fallback = "no-slip",
                                  .words = {"no-slip", "slip"}});
const Setting<std::string> kText({.name = "sample.text", .help = "Free text."});
const Setting<std::filesystem::path> kFile({.name = "sample.file", .help = "A path."});
const Setting<NumberOrWord> kHeat({.name = "sample.x_low.heat",
                                   .help = "A number or a keyword.",
                                   .unit = "K",
                                   .range = kPositive,
                                   .words = {"adiabatic"}});
const Setting<std::vector<Count>> kCells({.name = "sample.cells", .help = "Counts."});
const Setting<std::vector<double>> kLengths({.name = "sample.lengths",
                                             .help = "Lengths.",
                                             .unit = "cm"});
const Setting<std::vector<std::string>> kNames({.name = "sample.names", .help = "Names."});

}  // namespace binodal::sample

#include "rhs/precision.hpp"

namespace binodal {
namespace {

const Setting<std::string> kPrecision{{
    .name = "solver.precision",
    .help =
        "With mixed, the fluxes are found in single precision, which is faster and ample beside "
        "thermal noise. The state, its update and all totals stay in double.",
    .fallback = "double",
    .words = {"double", "mixed"},
}};

/// Walls are found by their index, which a float must hold exactly.
constexpr Index kMostCellsInSingle = (Index{1} << 24) - 8;

}  // namespace

bool reads_mixed_precision(const Settings& settings, const Grid& grid, const TermSet& terms) {
  if (settings[kPrecision] != "mixed") return false;
  for (const TermSet::Entry& entry : terms) {
    if (entry.as<TermOf<float>>() != nullptr) continue;
    if (entry.as<staggered::TermOf<float>>() != nullptr) continue;
    settings.refuse(kPrecision,
                    "the term " + entry.name +
                        " is written for double precision alone. Use double, or make it "
                        "a GenericTerm as docs/modules.md shows");
  }
  if (std::ranges::max(grid.cells) > kMostCellsInSingle) {
    settings.refuse(kPrecision, "single precision cannot count more than " +
                                    std::to_string(kMostCellsInSingle) + " cells along an axis");
  }
  return true;
}

}  // namespace binodal

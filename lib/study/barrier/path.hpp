// The minimum-energy path: steepest descent, dρ/dt = −∂F/∂ρ, from both sides of each saddle.
#pragma once

#include <deque>

#include "study/barrier/climb.hpp"

namespace binodal::barrier {

struct Image {
  enum Kind { kSlope, kMinimum, kSaddle };

  Kind kind;
  double arc;     ///< the length of the way to it, in the measure of Metastable::distance()
  double energy;  ///< F/ΔV above the metastable state's
  NucleusSize size;
  Values density;  ///< empty for most
};

struct Saddle {
  Climb climb;
  std::vector<Mode> modes;
};

/// Finds the modes of a climb's saddle. If a second one is unstable, as where a symmetric nucleus
/// would rather lean to one side, it looks for a lower saddle along that. Collective.
Saddle examine(Minimiser& minimiser, const Metastable& metastable, Climb found, unsigned keep_off);

struct Path {
  /// The greatest rise to a saddle from any minimum before it, over ΔV.
  [[nodiscard]] double barrier() const { return images[top].energy - images[foot].energy; }

  std::deque<Image> images;  ///< from the metastable state on
  Saddle saddle;             ///< at the top of that rise
  std::size_t foot = 0;
  std::size_t top = 0;
  bool ends_in_minimum = false;
  bool is_whole = true;  ///< false if a part is missing, which could hide a higher saddle
};

/// Where a descent halts in a minimum on the way, it climbs the next saddle too. Collective.
Path path_through(Minimiser& minimiser, const Metastable& metastable, Saddle saddle);

}  // namespace binodal::barrier

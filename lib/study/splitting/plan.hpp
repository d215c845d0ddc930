// The sizes and times of a study, from the physics of a state. A path has these steps:
//
//   root ── tail ──> core ── approach ──> window ──> until it is back in the basin, or has the
//   event
//
// It is reactive if it leaves the basin in the window, and has the event before it returns.
#pragma once

#include "run/setup.hpp"

namespace binodal::splitting {

/// One path in so many outlives a level.
inline constexpr Count kSplit = 4;
/// So many first paths follow one another from one settled state.
inline constexpr Count kChain = 8;
inline constexpr Count kSnapshotsAPath = 24;

/// Collective. The state is the solver's present one.
struct Plan {
  explicit Plan(Setup& setup);

  [[nodiscard]] Count window_start() const { return tail + approach; }
  [[nodiscard]] Count window_end() const { return window_start() + window; }
  [[nodiscard]] Count chains() const { return (paths + kChain - 1) / kChain; }

  bool seeks_bubble = true;
  double radius = 0;                   ///< of the critical nucleus, roughly
  std::optional<double> barrier = {};  ///< in the bulk, in units of the noise's k_B T
  double dt = 0;
  Count paths = 0;
  bool has_short_lead = false;
  // In steps:
  Count stride = 0;  ///< between looks at the progress
  Count settling = 0;
  Count tail = 0;
  Count approach = 0;
  Count window = 0;  ///< a whole number of strides
  Count patience = 0;
};

}  // namespace binodal::splitting

// The noise of a path, as the changes that have led to it. A branch is a number that its place in
// the tree fixes, and owns a stretch of the seed's steps that no other branch or run reaches.
#pragma once

#include <binodal/settings.hpp>

namespace binodal::splitting {

inline constexpr Count kMostSteps = Count{1} << 24;     ///< of a path
inline constexpr Count kMostBranches = Count{1} << 24;  ///< of a study

inline constexpr Count kQuietBranch = 0;  ///< names the state at rest, which has had no noise

/// In [0, 1), and a pure function of its arguments (SplitMix64: Steele, Lea and Flood, 2014).
inline double uniform(Count seed, Count draw) {
  const auto mixed = [](std::uint64_t word) {
    word += 0x9E3779B97F4A7C15U;
    word = (word ^ word >> 30U) * 0xBF58476D1CE4E5B9U;
    word = (word ^ word >> 27U) * 0x94D049BB133111EBU;
    return word ^ word >> 31U;
  };
  return static_cast<double>(mixed(mixed(seed) ^ draw) >> 11U) * 0x1p-53;
}

/// Gives a branch's noise to a random `fraction` of the steps in [first, last), and to all from
/// `fresh_from` on.
struct Move {
  Count branch;
  Count first = 0;
  Count last = 0;
  double fraction = 0;
  Count fresh_from = kMostSteps;
};

struct NoiseHistory {
  /// All from one branch.
  NoiseHistory(Count seed, Count branch) : seed(seed), moves{{.branch = branch, .fresh_from = 0}} {}

  /// The step of the seed whose noise this step of the path takes.
  [[nodiscard]] Count at(Count step) const {
    for (auto move = moves.rbegin();; ++move) {
      const Count draw = move->branch * kMostSteps + step;
      if (step >= move->fresh_from) return draw;
      if (step >= move->first && step < move->last && uniform(seed, draw) < move->fraction)
        return draw;
    }
  }

  Count seed;
  std::vector<Move> moves;
};

}  // namespace binodal::splitting

// The whole search: the metastable state, a saddle for each site, and the path over the lowest.
#pragma once

#include <memory>

#include "study/barrier/path.hpp"

namespace binodal::barrier {

/// A site's saddle.
struct Attempt {
  std::string site;  ///< "bulk", or the surfaces that the nucleus touches
  Vector3 position;
  double barrier;  ///< erg; NaN if none was found
};

struct Findings {
  enum Outcome { kFound, kStable, kUnstable, kNoSaddle, kNotConverged };

  Outcome outcome = kFound;
  std::string reason = {};  ///< of any other outcome
  Warnings warnings = {};
  Count newton_steps = 0;
  std::unique_ptr<Landscape> landscape = {};
  std::unique_ptr<Metastable> metastable = {};
  std::vector<Attempt> attempts = {};
  std::optional<Path> path = {};
  Attempt lowest = {};  ///< of the path's saddle
};

/// Why a case has no barrier, if that is plain without a search. Collective.
std::optional<Findings> foregone_conclusion(const Conditions& conditions);

/// Both are called on all ranks together.
struct Listener {
  /// Often, with what the search is doing. It may throw.
  std::function<void(const std::string&)> pulse;
  std::function<void(const std::string&)> say;
};

/// Collective.
Findings search(const Conditions& conditions, const Listener& listener);

}  // namespace binodal::barrier

// The largest stable step for a state.
#pragma once

#include <string>

namespace binodal {

struct StepLimit {
  double dt;
  std::string cause;  ///< the term or terms that set it
};

}  // namespace binodal

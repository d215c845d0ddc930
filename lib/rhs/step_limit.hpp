// The largest stable step for a state.
#pragma once

#include <string>

namespace binodal {

struct StepLimit {
  double dt;
  std::string cause;    ///< the term or terms that set it
  double of_waves = 0;  ///< the step that the waves alone would allow
};

}  // namespace binodal

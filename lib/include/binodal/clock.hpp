// Where a run stands.
#pragma once

#include <cstdint>

namespace binodal {

struct Clock {
  std::int64_t step = 0;  ///< steps taken
  double time = 0;        ///< s
  double dt = 0;          ///< the last step; zero before the first
  double time_error = 0;  ///< the rounding of `time`, carried so that it does not build up
};

}  // namespace binodal

// The mean of a function over a step in which it may have pulses and jumps.
#pragma once

#include <functional>

namespace binodal {

/// The equal parts of a step from which the search for a pulse starts.
inline constexpr int kPartsOfAStep = 64;

struct TimeAverage {
  struct Sample {
    double time;
    double value;
  };
  double mean;
  Sample least;  ///< or the first that is not finite, which ends the search
  Sample greatest;
};

/// By Simpson's rule on kPartsOfAStep parts. The worst part is halved again and again, until none
/// has an error above 1e-9 of the function's range times the duration.
TimeAverage time_average(const std::function<double(double)>& function, double start,
                         double duration);

}  // namespace binodal

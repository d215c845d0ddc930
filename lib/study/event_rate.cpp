#include "study/event_rate.hpp"

#include <boost/math/special_functions/gamma.hpp>

namespace binodal {

// With exponential waiting times, some cut off, the likelihood is J^k exp(−J × exposure). It is
// that of a Poisson count, so the interval is Garwood's, from quantiles of the gamma distribution.
EventRate event_rate(std::int64_t events, double exposure) {
  const auto count = static_cast<double>(events);
  const double low = events > 0 ? boost::math::gamma_p_inv(count, 0.025) : 0;
  const double high = boost::math::gamma_p_inv(count + 1, 0.975);
  return {count / exposure, low / exposure, high / exposure};
}

}  // namespace binodal

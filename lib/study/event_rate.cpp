#include "study/event_rate.hpp"

#include <boost/math/special_functions/gamma.hpp>

#include "base/text.hpp"

namespace binodal {

// With exponential waiting times, some cut off, the likelihood is J^k exp(−J × exposure). It is
// that of a Poisson count, so the interval is Garwood's, from quantiles of the gamma distribution.
EventRate event_rate(double events, double exposure) {
  const double low = events > 0 ? boost::math::gamma_p_inv(events, 0.025) : 0;
  const double high = boost::math::gamma_p_inv(events + 1, 0.975);
  return {events / exposure, low / exposure, high / exposure};
}

std::string rate_text(const EventRate& rate) {
  return "Nucleation rate " + rounded(rate.rate, 3) + " /(cm^3 s), 95% confidence interval " +
         rounded(rate.low, 3) + " to " + rounded(rate.high, 3);
}

}  // namespace binodal
